import type { FieldDefinitionNode, ObjectTypeDefinitionNode, TypeNode } from "graphql/language/ast.js";
import { Kind } from "graphql/language/kinds.js";
import { scalars, type ScalarName } from "../../../runtime/model/scalars.js";
import type { DerivedField, EnumType, Field, FieldType } from "../../../runtime/model/schema.js";
import { snakeCase } from "../names.js";
import { suggest } from "../suggest.js";
import { checkFieldName, Namespace } from "./check-names.js";
import { applyConfig, checkDirectives, directivesNamed } from "./directives.js";
import type { SchemaContext } from "./schema-context.js";

/** What a field's type can name, besides a scalar. */
export type Declarations = {
  readonly enums: ReadonlyMap<string, EnumType>;
  /** Each entity, with the type of its id. */
  readonly ids: ReadonlyMap<string, FieldType>;
};

/** An entity before its derived fields and indexes, which need the other entities' fields. */
export type EntityDraft = {
  readonly node: ObjectTypeDefinitionNode;
  readonly stored: readonly { readonly node: FieldDefinitionNode; readonly field: Field }[];
  readonly derived: readonly (Pick<DerivedField, "name" | "entity" | "single"> & {
    readonly node: FieldDefinitionNode;
  })[];
};

const ID_SCALARS: readonly ScalarName[] = ["ID", "String", "Bytes", "Int", "BigInt"];
const MAX_COLUMNS = 1600;

/** Types of subgraphs and of Solidity, which no spelling check would lead to ours. */
const foreignTypes: readonly (readonly [RegExp, ScalarName])[] = [
  [/^(Int8|Long|u?int\d+|uint)$/i, "BigInt"],
  [/^(Address|Text)$/i, "String"],
  [/^Date(Time)?$/i, "Timestamp"],
  [/^Bool$/i, "Boolean"],
  [/^(Integer|Number)$/i, "Int"],
  [/^Decimal$/i, "BigDecimal"],
];

type TypeShape = { name: string; depth: number; nullable: boolean; nullableItems: boolean };

function shapeOf(node: TypeNode): TypeShape {
  const nullable = node.kind !== Kind.NON_NULL_TYPE;
  const type = node.kind === Kind.NON_NULL_TYPE ? node.type : node;
  if (type.kind === Kind.NAMED_TYPE) return { name: type.name.value, depth: 0, nullable, nullableItems: false };
  const item = shapeOf(type.type);
  return { name: item.name, depth: item.depth + 1, nullable, nullableItems: item.nullable };
}

function isScalar(name: string): name is ScalarName {
  return Object.hasOwn(scalars, name);
}

export function readIdType(entity: ObjectTypeDefinitionNode, context: SchemaContext): FieldType {
  const id = entity.fields?.find(({ name }) => name.value === "id");
  if (id === undefined) {
    context.error(entity.name, `Entity ${entity.name.value} has no id.`, "Add the field id: ID!");
  } else {
    const { name, depth, nullable } = shapeOf(id.type);
    const scalar = ID_SCALARS.find((each) => each === name);
    if (scalar && depth === 0 && !nullable) return applyConfig({ kind: "scalar", scalar }, id, context);
    const choices = ID_SCALARS.map((each) => `${each}!`).join(", ");
    context.error(id.name, `The id of ${entity.name.value} must be one of ${choices}.`, "Most use id: ID!");
  }
  return { kind: "scalar", scalar: "ID" };
}

export function readFields(
  entity: ObjectTypeDefinitionNode,
  declared: Declarations,
  context: SchemaContext,
): EntityDraft {
  const stored: EntityDraft["stored"][number][] = [];
  const derived: EntityDraft["derived"][number][] = [];
  const namespace = new Namespace(context);
  for (const node of entity.fields ?? []) {
    const name = node.name.value;
    const shape = shapeOf(node.type);
    checkDirectives(node, "field", context);
    if (node.arguments?.length) context.error(node.name, `Field ${name} cannot take arguments.`);

    if (directivesNamed(node, "derivedFrom").length > 0) {
      const apiName = name + context.suffixes.derived;
      checkFieldName(node.name, undefined, context);
      namespace.claim(node.name, `field ${name}`, { name, "GraphQL field": [apiName, `${apiName}_aggregate`] });
      const single = (context.singleDerived && shape.depth === 0) || undefined;
      if (checkDerived(node, shape, declared, context))
        derived.push({ node, name: apiName, entity: shape.name, single });
      continue;
    }
    const field = readStored(node, shape, declared, context);
    if (field === undefined) continue;
    checkFieldName(node.name, field.column, context);
    const apiNames = field.relation ? [field.name, field.relation.apiName] : field.name;
    const names = { name, column: field.column, "key in handlers": field.property, "GraphQL field": apiNames };
    if (namespace.claim(node.name, `field ${name}`, names)) stored.push({ node, field });
  }
  if (stored.length > MAX_COLUMNS) {
    context.error(
      entity.name,
      `Entity ${entity.name.value} has more than the ${MAX_COLUMNS} columns that a table can.`,
    );
  }
  return { node: entity, stored, derived };
}

function checkDerived(
  node: FieldDefinitionNode,
  shape: TypeShape,
  declared: Declarations,
  context: SchemaContext,
): boolean {
  if (!declared.ids.has(shape.name)) {
    const message = `A derived field must list an entity, and "${shape.name}" is none.`;
    context.error(node.type, message, suggest(shape.name, declared.ids.keys(), "The entities are"));
    return false;
  }
  if (shape.depth > 1 || (context.strictLists && shape.depth === 0)) {
    context.error(node.type, `Derived field ${node.name.value} must be a list.`, `Write [${shape.name}!]!`);
  }
  for (const directive of [...directivesNamed(node, "index"), ...directivesNamed(node, "config")]) {
    context.error(directive, `@${directive.name.value} cannot go on a derived field, which has no column.`);
  }
  return true;
}

function readStored(
  node: FieldDefinitionNode,
  shape: TypeShape,
  declared: Declarations,
  context: SchemaContext,
): Field | undefined {
  const written = node.name.value;
  const type = resolveType(node, shape.name, declared, context);
  if (type === undefined) return undefined;
  const list = shape.depth > 0;
  const linked = declared.ids.has(shape.name) && !isScalar(shape.name);
  if (shape.depth > 1) {
    context.error(node.type, `Field ${written} is a list of lists, which cannot be stored.`, "Use Json, or an entity.");
  } else if (context.strictLists && list && linked) {
    const hint = `Add @derivedFrom(field: "…") with the field of ${shape.name} that points here, or store ids as [ID!]!`;
    context.error(node.type, `Field ${written} is a list of entities with no @derivedFrom.`, hint);
  } else if (context.strictLists && shape.nullableItems) {
    context.error(node.type, `The items of list ${written} cannot be null.`, `Write [${shape.name}!]`);
  }
  const isRelation = linked && !list;
  const name = isRelation ? written + context.suffixes.column : written;
  return {
    name,
    property: context.propertyName(name),
    column: context.snakeCaseColumns ? snakeCase(name) : name,
    description: node.description?.value,
    type: applyConfig(type, node, context),
    list,
    nullable: shape.nullable,
    relation: isRelation
      ? { name: written, apiName: written + context.suffixes.relation, entity: shape.name }
      : undefined,
  };
}

function resolveType(
  node: FieldDefinitionNode,
  name: string,
  { enums, ids }: Declarations,
  context: SchemaContext,
): FieldType | undefined {
  if (isScalar(name)) return { kind: "scalar", scalar: name };
  const enumType = enums.get(name);
  const type = enumType ? ({ kind: "enum", enum: enumType } as const) : ids.get(name);
  if (type === undefined && name === "Date") return { kind: "scalar", scalar: "Timestamp" };
  if (type === undefined) {
    const ours = foreignTypes.find(([pattern]) => pattern.test(name))?.[1];
    const hint = suggest(ours ?? name, [...Object.keys(scalars), ...enums.keys(), ...ids.keys()], "The types are");
    context.error(
      node.type,
      `Field ${node.name.value} has the type "${name}", which is no scalar, enum or entity.`,
      hint,
    );
  }
  return type;
}
