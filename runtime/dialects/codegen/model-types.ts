import type { Project, Trigger } from "../../model/project.js";
import { scalars } from "../../model/scalars.js";
import type { Entity, Field } from "../../model/schema.js";
import { callModel, eventModel, listOf, type TypeStyle } from "./event-types.js";
import type { SurveyedProject } from "./generator.js";
import { type Export, type Member, quote, union } from "./output.js";

/** What a dialect adds to the model that all share. */
export type ModelAdditions = {
  readonly members?: readonly Member[];
  /** Where events differ from entities and calls. */
  readonly eventStyle?: TypeStyle;
  readonly eventMembers?: (trigger: Trigger) => Member[];
};

/** An entity's or enum's type within the model. The suffix keeps it apart from reserved words and built-in types. */
export function modelName(name: string): string {
  return `${name}_t`;
}

const PACKAGE_TYPES = ["BigDecimal", "Json"];

export function fieldValue({ list, nullable }: Field, element: string, style: TypeStyle): string {
  return (list ? listOf(element, style) : element) + (nullable ? " | undefined" : "");
}

function fieldMember(field: Field, style: TypeStyle): Member {
  const { type } = field;
  const name = type.kind === "enum" ? modelName(type.enum.name) : scalars[type.scalar].typescript;
  const element = PACKAGE_TYPES.includes(name) ? `$envio.${name}` : name;
  return { name: field.property, docs: field.description, type: fieldValue(field, element, style) };
}

function indexedProperties({ fields, indexes }: Entity): string[] {
  const columns = new Set(indexes.flat().map(({ column }) => column));
  return fields.filter(({ column }) => columns.has(column)).map(({ property }) => property);
}

/** The types of entities and enums, and `Model`, from which the runtime's generic types make all others. */
export function modelExports(project: SurveyedProject, style: TypeStyle, additions: ModelAdditions = {}): Export[] {
  const { entities, enums } = project.schema;
  const byName = ({ name }: { name: string }): Member => ({ name, type: modelName(name) });
  const { eventStyle = style } = additions;
  const contracts = project.contracts.map(({ name, triggers }) => ({
    name,
    type: triggers.map((trigger) => ({
      name: trigger.name,
      type: [...eventModel(trigger, eventStyle), ...(additions.eventMembers?.(trigger) ?? [])],
    })),
  }));
  const calls = project.contracts.flatMap(({ name, calls }) =>
    calls ? [{ name, type: calls.map((call) => ({ name: call.name, type: callModel(call, style) })) }] : [],
  );
  const indexed = entities.map((entity) => ({ name: entity.name, type: union(indexedProperties(entity).map(quote)) }));
  const perChain = entities.filter(({ chainColumn }) => chainColumn !== undefined).map(({ name }) => quote(name));
  return [
    ...enums.map(({ name, values }) => ({ name: modelName(name), type: union(values.map(quote)) })),
    ...entities.map(({ name, description, fields }) => ({
      name: modelName(name),
      docs: description,
      type: fields.map((field) => fieldMember(field, style)),
    })),
    {
      name: "Model",
      type: [
        { name: "chainId", type: union(project.chains.map(({ id }) => String(id))) },
        { name: "entities", type: entities.map(byName) },
        { name: "indexed", type: indexed },
        ...(perChain.length > 0 ? [{ name: "perChain", type: union(perChain) }] : []),
        ...(project.mocksContext ? [{ name: "mocksContext", type: "true" }] : []),
        { name: "enums", type: enums.map(byName) },
        { name: "contracts", type: contracts },
        ...(calls.length > 0 ? [{ name: "calls", type: calls }] : []),
        ...(additions.members ?? []),
      ],
    },
  ];
}

/** Entities and enums under the schema's names, and then under each other spelling. */
export function schemaExports(
  { schema }: Project,
  prefix: string,
  ...spellings: ((name: string) => string)[]
): Export[] {
  const types: readonly { name: string; description?: string }[] = [...schema.entities, ...schema.enums];
  return [(name: string) => name, ...spellings].flatMap((spell) =>
    types.map(({ name, description }) => ({ name: spell(name), docs: description, type: prefix + modelName(name) })),
  );
}
