import type { TypeNode } from "graphql";
import { ExactNumber, type Json } from "./request-json.js";

/** A bare name in a query, such as `desc`. */
export class EnumLiteral {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

export type VariableFacts = {
  readonly name: string;
  readonly type: TypeNode;
  /** It has a default that is not null, so it may stand where null may not. */
  readonly hasDefault: boolean;
  /** The value came with the request, not from the default. */
  readonly supplied: boolean;
  /** Null if it has none: Hasura does not tell an absent variable from a null one. */
  readonly value: PlainValue;
};

/** A use of a variable. Its declared type is checked against each place where it stands. */
export class Variable {
  readonly facts: VariableFacts;

  constructor(facts: VariableFacts) {
    this.facts = facts;
  }
}

export type PlainValue = null | boolean | string | ExactNumber | EnumLiteral | Value[] | Map<string, Value>;

/** An argument's value. */
export type Value = PlainValue | Variable;

export function toJson(value: Value): Json {
  if (value instanceof Variable) return toJson(value.facts.value);
  if (value instanceof EnumLiteral) return value.name;
  if (Array.isArray(value)) return value.map(toJson);
  return value instanceof Map ? new Map(Array.from(value, ([key, part]) => [key, toJson(part)])) : value;
}

/** About as many characters as it takes to write. */
export function sizeOf(value: Value): number {
  if (value instanceof Variable) return sizeOf(value.facts.value);
  if (typeof value === "string") return value.length + 1;
  if (value instanceof ExactNumber) return value.text.length;
  if (!Array.isArray(value) && !(value instanceof Map)) return 1;
  let size = 2;
  for (const part of value.values()) size += sizeOf(part) + 1;
  return size;
}

export function sameValue(a: Value, b: Value | undefined): boolean {
  if (a instanceof ExactNumber) return b instanceof ExactNumber && a.text === b.text;
  if (a instanceof EnumLiteral) return b instanceof EnumLiteral && a.name === b.name;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((part, i) => sameValue(part, b[i]));
  if (!(a instanceof Map)) return a === b;
  return b instanceof Map && a.size === b.size && [...a].every(([key, part]) => sameValue(part, b.get(key)));
}

/** The value's kind, in the words of Hasura's `validation-failed` messages. */
export function describeValue(value: PlainValue, inJson: boolean): string {
  if (value === null) return "null";
  if (typeof value === "boolean") return "a boolean";
  if (typeof value === "string") return "a string";
  if (value instanceof EnumLiteral) return "an enum value";
  if (!(value instanceof ExactNumber)) return Array.isArray(value) ? "a list" : "an object";
  if (inJson) return "a number";
  return /^-?\d+$/.test(value.text) ? "an integer" : "a float";
}
