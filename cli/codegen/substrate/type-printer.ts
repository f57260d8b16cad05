import { isIdentifier, quote, toIdentifier, union } from "../../../runtime/dialects/codegen/output.js";
import { shapeOf } from "../../../runtime/sources/substrate/scale/shape.js";
import {
  type EnumType,
  NUMBER_SIZE,
  type ScaleType,
  type StructType,
} from "../../../runtime/sources/substrate/scale/types.js";

export const keyOf = (name: string): string => (isIdentifier(name) ? name : quote(name));

export const tupleOf = (members: readonly string[]): string => `readonly [${members.join(", ")}]`;

export function objectOf(members: readonly (readonly [name: string, type: string])[]): string {
  return members.length === 0
    ? "{}"
    : `{ ${members.map(([name, type]) => `readonly ${keyOf(name)}: ${type}`).join("; ")} }`;
}

/** Writes SCALE types as TypeScript. Each shape of struct and enum is declared once, however many runtimes have it. */
export class TypePrinter {
  readonly declarations: string[] = [];
  readonly #names = new Map<string, string>();
  /** Declared later, so that deep types do not make a deep stack. */
  readonly #waiting: (readonly [name: string, type: StructType | EnumType])[] = [];

  /** A struct is spelt out, and what it refers to is named. */
  print(type: ScaleType): string {
    const text = type.kind === "struct" ? this.#body(type) : this.#refer(type);
    for (const [name, waiting] of this.#waiting)
      this.declarations.push(`export type ${name} = ${this.#body(waiting)};`);
    this.#waiting.length = 0;
    return text;
  }

  #refer(type: ScaleType): string {
    switch (type.kind) {
      case "unit":
        return "null";
      case "bool":
        return "boolean";
      case "int":
      case "compact":
        return type.size > NUMBER_SIZE ? "bigint" : "number";
      case "text":
      case "char":
      case "bytes":
      case "account":
      case "bits":
        return "string";
      case "list":
        return `ReadonlyArray<${this.#refer(type.of)}>`;
      case "option":
        return `${this.#refer(type.of)} | undefined`;
      case "tuple":
        return tupleOf(type.of.map((member) => this.#refer(member)));
      case "call":
        return "$envio.internal.substrate.AnyCall";
      case "unknown":
        return "unknown";
      case "struct":
      case "enum": {
        const shape = shapeOf(type);
        let name = this.#names.get(shape);
        if (name === undefined) {
          this.#names.set(shape, (name = `${toIdentifier(type.name)}_${shape.slice(0, 10)}`));
          this.#waiting.push([name, type]);
        }
        return name;
      }
    }
  }

  #body(type: StructType | EnumType): string {
    if (type.kind === "struct") return objectOf(type.fields.map((field) => [field.name, this.#refer(field.type)]));
    const variants = type.variants.map(({ name, type: value }) =>
      objectOf([["type", quote(name)], ...(value ? [["value", this.#refer(value)] as const] : [])]),
    );
    return union([...new Set(variants)]);
  }
}
