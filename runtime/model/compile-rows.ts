// A loop over fields makes V8 look every property up by name, for each row that a handler reads or writes. A function
// of each entity's own is several times as fast. The only text that enters one is a property's name, as a JSON string.
import type { ValueCodec } from "./field-codec.js";
import type { Row } from "./row.js";
import type { Field } from "./schema.js";

export type Values = Readonly<Record<string, unknown>>;

type Part = Pick<ValueCodec, "normalize" | "copy"> & { readonly field: Field };

export function compileNormalize<P extends Part>(
  parts: readonly P[],
  refuse: (values: Values, part: P) => never,
): (values: Values) => Row {
  const rowOf = compile(parts, "normalize", ({ field }, value, i) => {
    const normal = `(value = f${i}(${value})) === undefined ? refuse(row, parts[${i}]) : value`;
    return field.nullable ? `${value} == null ? undefined : ${normal}` : normal;
  });
  return rowOf(parts, refuse);
}

export function compileCopy(parts: readonly Part[]): (row: Row) => Row {
  const rowOf = compile(parts, "copy", ({ copy }, value, i) =>
    copy === undefined ? value : `${value} === undefined ? undefined : f${i}(${value})`,
  );
  return rowOf(parts);
}

type Compiled = (parts: readonly Part[], refuse?: unknown) => (row: Values) => Row;

/** `cell` gives the code of one property, from the code that reads it. `f0`, `f1`... are the parts' `method`s. */
function compile(
  parts: readonly Part[],
  method: "normalize" | "copy",
  cell: (part: Part, value: string, place: number) => string,
): Compiled {
  const methods = parts.map((_, i) => `const f${i} = parts[${i}].${method};`);
  const cells = parts.map((part, i) => {
    const key = JSON.stringify(part.field.property);
    // A plain `__proto__` key would set the prototype.
    return `${part.field.property === "__proto__" ? `[${key}]` : key}: ${cell(part, `row[${key}]`, i)}`;
  });
  const body = `"use strict"; ${methods.join(" ")} return (row) => { let value; return { ${cells.join(", ")} }; };`;
  return new Function("parts", "refuse", body) as Compiled;
}
