import { BigNumber } from "bignumber.js";
import type { TypeNode } from "graphql";
import type { ApiError } from "../api-error.js";
import { ExactNumber } from "./request-json.js";
import type { Place } from "./place.js";
import {
  type Described,
  type Input,
  type InputField,
  lazyIndex,
  listOf,
  nonNull,
  printType,
  scalarType,
  type Selected,
  type Type,
} from "./types.js";
import { describeValue, EnumLiteral, type PlainValue, type Value, Variable } from "./values.js";

export function mismatch(expected: string, type: string, found: PlainValue, at: Place): ApiError {
  return at.error(`expected ${expected} for type '${type}', but found ${describeValue(found, at.inJson)}`);
}

export const booleanInput: Input<boolean> = {
  type: scalarType("Boolean"),
  read(value, at) {
    if (typeof value !== "boolean") throw mismatch("a boolean", "Boolean", value, at);
    return value;
  },
};

export const stringInput: Input<string> = {
  type: scalarType("String"),
  read(value, at) {
    if (typeof value !== "string") throw mismatch("a string", "String", value, at);
    return value;
  },
};

export const countInput: Input<number> = {
  type: scalarType("Int"),
  read(value, at) {
    const count = value instanceof ExactNumber ? toInteger(value.text, 32) : undefined;
    if (count === undefined || count < 0) throw mismatch("a non-negative 32-bit integer", "Int", value, at);
    return Number(count);
  },
};

/** Undefined unless the text is a whole number that a signed integer of that width holds. `1.0` and `1e3` are. */
export function toInteger(text: string, bits: number): bigint | undefined {
  let integer: bigint;
  if (/^-?\d{1,19}$/.test(text)) integer = BigInt(text);
  else {
    const number = new BigNumber(/^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/i.test(text) ? text : NaN);
    if (!number.isInteger() || number.abs().gt(1e19)) return undefined;
    integer = BigInt(number.toFixed());
  }
  return BigInt.asIntN(bits, integer) === integer ? integer : undefined;
}

export function required<T>(input: Input<T>): Input<T> {
  return { type: nonNull(input.type), read: input.read };
}

/** Takes null as "not given". Any other input refuses null, even where its type allows it, as Hasura's do. */
export function orNull<T>(input: Input<T>): Input<T | undefined> {
  return { type: input.type, read: (value, at) => (value === null ? undefined : input.read(value, at)) };
}

export function mapInput<T, U>(input: Input<T>, convert: (value: T, at: Place) => U): Input<U> {
  return { type: input.type, read: (value, at) => convert(input.read(value, at), at) };
}

/** One value stands for a list of one. */
export function listInput<T>(item: Input<T>): Input<T[]> {
  return {
    type: listOf(item.type),
    read(value, at) {
      if (value === null) throw at.error("expected a list, but found null");
      if (!Array.isArray(value)) return [item.read(value, at)];
      return value.map((part, index) => readValue({ input: item }, part, at.to(index)));
    },
  };
}

export function enumInput<T>(about: Described, values: readonly (Described & { readonly value: T })[]): Input<T> {
  return {
    type: { kind: "ENUM", ...about, values },
    read(value, at) {
      const name = value instanceof EnumLiteral ? value.name : at.inJson && typeof value === "string" ? value : null;
      if (name === null) throw mismatch("an enum value", about.name, value, at);
      const found = values.find((candidate) => candidate.name === name);
      if (found !== undefined) return found.value;
      const names = values.map((candidate) => `'${candidate.name}'`).join(", ");
      throw at.error(`expected one of the values [${names}] for type '${about.name}', but found '${name}'`);
    },
  };
}

/** An input object whose fields differ in kind. `read` takes what it needs with `readField` and `readRequired`. */
export function recordInput<T>(
  about: Described,
  fields: () => readonly InputField<unknown>[],
  read: (entries: Map<string, Value>, at: Place) => T,
): Input<T> {
  const index = lazyIndex(fields);
  return {
    type: { kind: "INPUT_OBJECT", ...about, fields: index },
    read(value, at) {
      if (!(value instanceof Map)) throw mismatch("an object", about.name, value, at);
      for (const name of value.keys()) if (!index().has(name)) throw unknownField(name, about, at);
      return read(value, at);
    },
  };
}

/** An input object whose fields are all optional and of one kind. It gives those that are there, in written order. */
export function entriesInput<T>(about: Described, fields: () => readonly InputField<T>[]): Input<T[]> {
  const index = lazyIndex(fields);
  return {
    type: { kind: "INPUT_OBJECT", ...about, fields: index },
    read(value, at) {
      if (!(value instanceof Map)) throw mismatch("an object", about.name, value, at);
      return Array.from(value, ([name, part]) => {
        const field = index().get(name);
        if (field === undefined) throw unknownField(name, about, at);
        return readValue(field, part, at.to(name));
      });
    },
  };
}

export function unknownField(name: string, type: Described, at: Place): ApiError {
  return at.to(name).error(`field '${name}' not found in type: '${type.name}'`);
}

export function readField<T>(field: InputField<T>, entries: Map<string, Value>, at: Place): T | undefined {
  const value = entries.get(field.name);
  return value === undefined ? undefined : readValue(field, value, at.to(field.name));
}

export function readRequired<T>(field: InputField<T>, entries: Map<string, Value>, at: Place): T {
  const value = entries.get(field.name);
  if (value === undefined) throw at.to(field.name).error(`missing required field '${field.name}'`);
  return readValue(field, value, at.to(field.name));
}

export function readArgument<T>(field: InputField<T>, { args, at }: Selected): T | undefined {
  return args.has(field.name) ? readField(field, args, at.to("args")) : undefined;
}

export function readRequiredArgument<T>(field: InputField<T>, { args, at }: Selected): T {
  return readRequired(field, args, at.to("args"));
}

function readValue<T>({ input, defaultValue }: Omit<InputField<T>, "name">, value: Value, at: Place): T {
  if (!(value instanceof Variable)) return input.read(value, at);
  const { facts } = value;
  const lenient = facts.hasDefault || defaultValue !== undefined;
  if (!fits(facts.type, lenient && input.type.kind === "NON_NULL" ? input.type.ofType : input.type)) {
    const [declared, expected] = [printDeclared(facts.type), printType(input.type)];
    throw at.error(`variable '${facts.name}' is declared as '${declared}', but used where '${expected}' is expected`);
  }
  return input.read(facts.value, facts.supplied ? at.asJson() : at);
}

function fits(declared: TypeNode, expected: Type): boolean {
  if (declared.kind === "NonNullType") {
    return fits(declared.type, expected.kind === "NON_NULL" ? expected.ofType : expected);
  }
  if (declared.kind === "ListType") return expected.kind === "LIST" && fits(declared.type, expected.ofType);
  return "name" in expected && expected.name === declared.name.value;
}

export function printDeclared(type: TypeNode): string {
  if (type.kind === "NonNullType") return `${printDeclared(type.type)}!`;
  return type.kind === "ListType" ? `[${printDeclared(type.type)}]` : type.name.value;
}
