import type { Environment } from "../../../runtime/model/environment.js";
import { lineAt, type Problems } from "../problems.js";

/** Private-use characters, which YAML takes as plain text anywhere. */
const TOKEN = /\uE000(\d+)\uE001/g;
const REFERENCE = /^\$\{([A-Za-z_]\w*)(?:(:?-)(.*))?\}$/;
const MAX_NESTING = 16;

export type Expansion = {
  readonly value: string;
  readonly written: string;
  readonly unset: readonly string[];
  /** Set to nothing, with no default. */
  readonly empty: readonly string[];
};

export type MaskedText = { readonly text: string; expand(scalar: string): Expansion };

/**
 * Swaps each `${…}` for a token, to be expanded once YAML has been parsed. So a value cannot move a line number or
 * reach a parser's message, a `#` in a password is no comment, and we know which key an unset variable belongs to.
 */
export function maskVariables(text: string, env: Environment, file: string, problems: Problems): MaskedText {
  const references: { source: string; offset: number }[] = [];
  return {
    text: replaceReferences(text, (source, offset) => `\uE000${references.push({ source, offset }) - 1}\uE001`),
    expand(scalar) {
      const unset: string[] = [];
      const empty: string[] = [];
      const evaluate = (source: string, offset: number, depth: number): string => {
        const [, name, operator, fallback = ""] = REFERENCE.exec(source) ?? [];
        if (name === undefined || depth > MAX_NESTING) {
          const hint = "Write ${NAME}, ${NAME:-default} or ${NAME-default}. A name has letters, digits and _.";
          problems.error({ file, line: lineAt(text, offset) }, "This ${…} is not a variable.", hint);
          return source;
        }
        const value = Object.hasOwn(env, name) ? env[name] : undefined;
        if (value || (value === "" && operator === "-")) return value;
        if (operator) return replaceReferences(fallback, (inner) => evaluate(inner, offset, depth + 1));
        (value === undefined ? unset : empty).push(name);
        return "";
      };
      const value = scalar.replace(TOKEN, (token, index: string) => {
        const reference = references[Number(index)];
        return reference ? evaluate(reference.source, reference.offset, 0) : token;
      });
      const written = scalar.replace(TOKEN, (token, index: string) => references[Number(index)]?.source ?? token);
      return { value, written, unset, empty };
    },
  };
}

/** Replaces each outermost `${…}`. One that is not closed ends with its line. */
function replaceReferences(text: string, replace: (source: string, offset: number) => string): string {
  let result = "";
  let done = 0;
  for (let start = text.indexOf("${"); start !== -1; start = text.indexOf("${", done)) {
    let end = start + 2;
    for (let depth = 1; depth > 0 && end < text.length && text[end] !== "\n"; end++) {
      if (text[end] === "{") depth++;
      else if (text[end] === "}") depth--;
    }
    result += text.slice(done, start) + replace(text.slice(start, end), start);
    done = end;
  }
  return result + text.slice(done);
}
