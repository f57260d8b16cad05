// ReScript source text. Names from a project hold no `'`, so the bindings' own names that end in one are never hidden.
import { capitalize, uncapitalize } from "../../../model/names.js";
import { quote } from "../output.js";

const KEYWORDS =
  `and as assert async await constraint downto else exception export external false for if import in include
  lazy let module mutable of open private rec switch true try type when while with`.split(/\s+/);

const BUILT_IN_TYPES = "array bigint bool char dict exn float int list option promise result string unit".split(" ");

/** Gives out names within one scope. One that is reserved or given out already gets underscores at its end. */
function namer(spell: (name: string) => string, reserved: readonly string[]): (name: string) => string {
  const taken = new Set(reserved);
  return (written) => {
    let name = spell(written.replace(/\W/g, "_"));
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  };
}

const lower = (name: string): string => uncapitalize(name).replace(/^(?=\d|$)/, "_");

export const fieldNames = (): ((name: string) => string) => namer(lower, ["_", ...KEYWORDS]);

/** Names the fields of one record, asked for in order. The compiler refuses a name that is another field's key. */
export function namesOfKeys(keys: readonly string[]): (key: string) => string {
  const kept = keys.filter((key) => fieldNames()(key) === key);
  const rename = namer(lower, ["_", ...KEYWORDS, ...kept]);
  return (key) => (kept.includes(key) ? key : rename(key));
}

export const typeNames = (own: readonly string[]): ((name: string) => string) =>
  namer(lower, ["_", ...KEYWORDS, ...BUILT_IN_TYPES, ...own]);

export const moduleNames = (own: readonly string[] = []): ((name: string) => string) =>
  namer((name) => capitalize(name).replace(/^(?![A-Z])/, "M"), own);

/** `key` is the property in JavaScript. The field's own name is the nearest to it that ReScript allows. */
export type RecordField = { readonly key: string; readonly type: string; readonly optional?: boolean };

export const fields = (types: Readonly<Record<string, string>>): RecordField[] =>
  Object.entries(types).map(([key, type]) => ({ key, type }));

export const optional = (members: readonly RecordField[]): RecordField[] =>
  members.map((member) => ({ ...member, optional: true }));

const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** Where two fields have one key, the earlier keeps it, as it does in a context. */
export function record(members: readonly RecordField[]): string {
  const nameOf = namesOfKeys(members.map(({ key }) => key));
  const distinct = members.filter(({ key }, position) => members.findIndex((each) => each.key === key) === position);
  const lines = distinct.map(({ key, type, optional }) => {
    const name = nameOf(key);
    return `${name === key ? "" : `@as(${quote(key)}) `}${name}${optional ? "?" : ""}: ${type},`;
  });
  return lines.length === 0 ? "{}" : `{\n${indent(lines.join("\n"))}\n}`;
}

export const recordType = (name: string, members: readonly RecordField[]): string =>
  `type ${name} = ${record(members)}`;

export const submodule = (name: string, statements: readonly string[]): string =>
  `module ${name} = {\n${indent(statements.join("\n"))}\n}`;

/** Binds what `from` exports at `path`. Calls compile to that import, so no compiled binding is needed to run them. */
export function external(name: string, type: string, from: string, path: readonly string[]): string {
  const owners = path.slice(0, -1).map(quote);
  const scope = owners.length === 0 ? "" : ` @scope(${owners.length === 1 ? owners[0] : `(${owners.join(", ")})`})`;
  return `@module(${quote(from)})${scope}\nexternal ${name}: ${type} = ${quote(path.at(-1) ?? name)}`;
}
