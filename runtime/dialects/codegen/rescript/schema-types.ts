import type { ScalarName } from "../../../model/scalars.js";
import type { Entity, Field, Schema } from "../../../model/schema.js";
import { quote } from "../output.js";
import { moduleNames, record, type RecordField, submodule, typeNames } from "./syntax.js";

/** Comes first, before an entity or contract can hide one of these modules. */
export const PRELUDE = [
  "module Ethers' = Ethers",
  "type address' = Address.t",
  "type bigint' = BigInt.t",
  "type bigDecimal' = BigDecimal.t",
  "type date' = Js.Date.t",
  "type json' = Js.Json.t",
  "type dict'<'value> = Js.Dict.t<'value>",
  "type error' = Js.Exn.t",
  "type logger' = Envio.logger",
  "type effect'<'input, 'output> = Envio.effect<'input, 'output>",
];

const SCALARS: Record<ScalarName, string> = {
  ID: "string",
  String: "string",
  Bytes: "string",
  Int: "int",
  Float: "float",
  Boolean: "bool",
  BigInt: "bigint'",
  BigDecimal: "bigDecimal'",
  Timestamp: "date'",
  Json: "json'",
};

const variants = (values: readonly string[]): string => `[${values.map((value) => `#${quote(value)}`).join(" | ")}]`;

export function wrapValue({ list, nullable }: Field, element: string): string {
  const value = list ? `array<${element}>` : element;
  return nullable ? `option<${value}>` : value;
}

export function valueType(field: Field): string {
  const { type } = field;
  return wrapValue(field, type.kind === "enum" ? variants(type.enum.values) : SCALARS[type.scalar]);
}

/** An entity, with the ReScript types of its rows and its ids. */
export type EntityTypes = {
  readonly entity: Entity;
  readonly module: string;
  readonly row: string;
  readonly id: string;
};

export function entityTypes({ entities }: Schema): EntityTypes[] {
  const nameOf = moduleNames();
  return entities.map((entity) => {
    const module = nameOf(entity.name);
    const id = entity.fields.find(({ name }) => name === "id");
    return { entity, module, row: `Entities.${module}.t`, id: id === undefined ? "string" : valueType(id) };
  });
}

export const ownFields = ({ fields }: Entity): Field[] => fields.filter(({ stamp }) => stamp === undefined);

/** The types that the bindings declare beside those of entities. */
const OWN_TYPES = `id eventLog genericEvent loaderContext handlerContext contractRegistrations logger`.split(" ");

/** `Enums`, `Entities`, and each entity's short names. With `omitsNulls`, a nullable field may be left out. */
export function schemaTypes(schema: Schema, omitsNulls: boolean): string[] {
  const member = (field: Field): RecordField =>
    omitsNulls && field.nullable
      ? { key: field.property, type: valueType({ ...field, nullable: false }), optional: true }
      : { key: field.property, type: valueType(field) };
  const entities = entityTypes(schema).map((each) => ({ ...each, body: record(ownFields(each.entity).map(member)) }));
  const [enumName, typeName] = [moduleNames(), typeNames(OWN_TYPES)];
  return [
    "type id = string",
    submodule(
      "Enums",
      schema.enums.map(({ name, values }) => submodule(enumName(name), [`type t = ${variants(values)}`])),
    ),
    submodule(
      "Entities",
      entities.map(({ module, body }) => submodule(module, [`type t = ${body}`])),
    ),
    // With its fields spelled out again, so that after `open Types` a row needs no annotation.
    ...entities.map(({ entity, row, body }) => `type ${typeName(entity.name)} = ${row} = ${body}`),
    ...entities.map(({ entity, row }) => `type ${typeName(`${entity.name}Entity`)} = ${row}`),
  ];
}
