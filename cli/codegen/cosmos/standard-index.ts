import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { quote } from "../../../runtime/dialects/codegen/output.js";
import type { ProtoMethod } from "../../../runtime/sources/cosmos/protobuf/schema.js";
import { standardMethod, standardTypesFolder } from "../../../runtime/sources/cosmos/protobuf/standard-types.js";

export type StandardIndex = {
  /** By full name, the type as source text. */
  readonly types: ReadonlyMap<string, string>;
  readonly methods: ReadonlyMap<string, ProtoMethod>;
};

/** What the project's cosmjs-types declares. Its text is scanned, since this runs at each start and loading is slow. */
export function indexStandardTypes(root: string): StandardIndex {
  const folder = standardTypesFolder(root);
  const types = new Map<string, string>();
  const paths: string[] = [];
  for (const file of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
    if (!file.endsWith(".d.ts") || !file.includes(sep) || file.endsWith("descriptor.d.ts")) continue;
    const module = file.replaceAll(sep, "/").slice(0, -".d.ts".length);
    const namespace = posix.dirname(module).replaceAll("/", ".");
    const text = readFileSync(join(folder, file), "utf8");
    for (const [, name = ""] of text.matchAll(/^export declare const (\w+): \{/gm)) {
      types.set(`${namespace}.${name.replaceAll("_", ".")}`, `import(${quote(`cosmjs-types/${module}`)}).${name}`);
    }
    const service = /^export interface Query \{$[^]*?^\}$/m.exec(text)?.[0] ?? "";
    for (const [, name] of service.matchAll(/^ +(\w+)\(request/gm)) paths.push(`/${namespace}.Query/${name}`);
  }
  const methods = paths.flatMap((path): [string, ProtoMethod][] => {
    const method = standardMethod(path, (name) => types.has(name));
    return method === undefined ? [] : [[path, method]];
  });
  return { types, methods: new Map(methods) };
}
