import type { Selection } from "./operation.js";
import type { Place } from "./place.js";
import type { PlainValue, Value } from "./values.js";

/*
 * A type here carries its own behaviour: an input reads a value, and a field plans its part of the answer. So
 * introspection, validation and SQL come from one definition. graphql-js only parses, because Hasura validates by
 * other rules and in other words.
 */

export type Described = { readonly name: string; readonly description?: string | undefined };

export type ScalarType = Described & { readonly kind: "SCALAR" };
export type EnumType = Described & { readonly kind: "ENUM"; readonly values: readonly Described[] };

/** Fields are made on first use: types refer to each other, and most are never asked for. */
export type InputObjectType = Described & {
  readonly kind: "INPUT_OBJECT";
  readonly fields: () => ReadonlyMap<string, InputField<unknown>>;
};

export type ObjectType<Plan> = Described & {
  readonly kind: "OBJECT";
  readonly fields: () => ReadonlyMap<string, Field<Plan>>;
};

export type NamedType = ScalarType | EnumType | InputObjectType | ObjectType<unknown>;
export type ListType = { readonly kind: "LIST"; readonly ofType: Type };
export type NonNullType = { readonly kind: "NON_NULL"; readonly ofType: Type };
export type Type = NamedType | ListType | NonNullType;

export type Input<T> = { readonly type: Type; read(value: PlainValue, at: Place): T };

/** An argument, or a field of an input object. */
export type InputField<T> = Described & {
  readonly input: Input<T>;
  /** As GraphQL text. Whoever reads the field applies it. */
  readonly defaultValue?: string;
};

/** A field as a query selects it, with all selections under the same response key merged. */
export type Selected = {
  readonly args: Map<string, Value>;
  readonly selections: readonly Selection[];
  readonly at: Place;
};

export type Field<Plan> = Described & {
  readonly type: Type;
  readonly args?: readonly InputField<unknown>[];
  plan(selected: Selected): Plan;
};

export const scalarType = (name: string): ScalarType => ({ kind: "SCALAR", name });
export const nonNull = (ofType: Type): NonNullType => ({ kind: "NON_NULL", ofType });
export const listOf = (ofType: Type): ListType => ({ kind: "LIST", ofType });

export function namedType(type: Type): NamedType {
  return "ofType" in type ? namedType(type.ofType) : type;
}

export function printType(type: Type): string {
  if (type.kind === "NON_NULL") return `${printType(type.ofType)}!`;
  return type.kind === "LIST" ? `[${printType(type.ofType)}]` : type.name;
}

export function objectType<Plan>(about: Described, fields: () => readonly Field<Plan>[]): ObjectType<Plan> {
  return { kind: "OBJECT", ...about, fields: lazyIndex(fields) };
}

export function lazyIndex<Item extends Described>(make: () => readonly Item[]): () => ReadonlyMap<string, Item> {
  let index: Map<string, Item> | undefined;
  return () => (index ??= new Map(make().map((item) => [item.name, item])));
}
