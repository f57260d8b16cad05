import { isMap, isScalar, parseDocument } from "yaml";
import { SluiceError } from "../../runtime/model/errors.js";
import { lineEndOf } from "./changes.js";

/** Where Envio's package keeps the JSON Schema that its configs name for editors. */
const ENVIO_SCHEMA = /(?<=^#\s*yaml-language-server:\s*\$schema=)\S*node_modules\/envio\/evm\.schema\.json/m;

/** The config's text with a `compat` key, unless it has one. Nothing is printed anew, so all else stays as written. */
export function withCompat(text: string, version: string): string {
  const { contents } = parseDocument(text.replace(/\r(?!\n)/g, "\n"));
  const start = isMap(contents) ? contents.range[0] : undefined;
  if (!isMap(contents) || start === undefined) throw new SluiceError("The config is not a group of keys.");
  const pairOf = (name: string): (typeof contents.items)[number] | undefined =>
    contents.items.find(({ key }) => isScalar(key) && key.value === name);
  const insert = (at: number, addition: string): string => text.slice(0, at) + addition + text.slice(at);

  const compat = pairOf("compat");
  if (compat !== undefined) {
    const { key, value } = compat;
    if (isScalar(value) && value.value !== null) return text;
    const end = Math.max(value?.range[1] ?? 0, text.indexOf(":", key.range[1]) + 1);
    return `${text.slice(0, key.range[1])}: ${version}${text.slice(end).replace(/^#/, " #")}`;
  }
  if (contents.flow) return insert(start + 1, ` "compat": "${version}",`);
  const indent = /[ ]*$/.exec(text.slice(0, start))?.[0] ?? "";
  const line = `compat: ${version} # the Envio release that this project was written for`;
  const name = pairOf("name")?.value;
  if (!isScalar(name) || name.type?.startsWith("BLOCK")) return insert(start, line + lineEndOf(text) + indent);
  const nameEnd = name.range[1];
  return insert(nameEnd + text.slice(nameEnd).search(/[\r\n]|$/), lineEndOf(text) + indent + line);
}

/** Points editors at `path` for the config's JSON Schema, where they were pointed into Envio's package. */
export function withSchemaComment(text: string, path: string): string {
  return text.replace(ENVIO_SCHEMA, () => (path.startsWith("../") ? path : `./${path}`));
}
