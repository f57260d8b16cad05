import type { Schema } from "../../../runtime/model/schema.js";
import { lineAt } from "../problems.js";
import type { HandlerSource } from "./handler-sources.js";

export type EnumValueUse = { readonly name: string; readonly path: string; readonly line: number };

const COMMENT = /\/\*[^]*?\*\/|(?<!:)\/\/.*/g;
const GENERATED_IMPORT = /\bimport\s*\{([^}]*)\}\s*from\s*["'](?:[./]*\/)?generated["']/g;
const BINDING = /^\s*(\w+)(?:\s+as\s+(\w+))?\s*$/;

/**
 * Where handlers treat an enum from "generated" as an object, as in `Status.OPEN`. It is only a type, so such a line
 * throws when it runs. Envio 2's types let it through.
 */
export function enumValueUses(
  { enums }: Schema,
  contracts: readonly { name: string }[],
  sources: () => readonly HandlerSource[],
): EnumValueUse[] {
  // A contract of the same name is the value.
  const values = new Set(contracts.map(({ name }) => name.toLowerCase()));
  const names = new Set(enums.map(({ name }) => name).filter((name) => !values.has(name.toLowerCase())));
  if (names.size === 0) return [];
  return sources().flatMap(({ path, text }) => {
    const code = text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ""));
    const bindings = [...code.matchAll(GENERATED_IMPORT)].flatMap(([, list = ""]) => list.split(","));
    return bindings.flatMap((binding) => {
      const [, name = "", local = name] = BINDING.exec(binding) ?? [];
      const offset = names.has(name) ? code.search(asValue(local)) : -1;
      return offset < 0 ? [] : { name, path, line: lineAt(code, offset) };
    });
  });
}

/** `Status.OPEN`, `Status[index]` or `Object.values(Status)`, but not the type `Status[]`. */
function asValue(name: string): RegExp {
  return new RegExp(`(?<![\\w$."'\`])${name}(?:\\.\\w|\\[(?!\\]))|\\bObject\\.\\w+\\(${name}\\)`);
}
