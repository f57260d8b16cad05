import { GraphQLError } from "graphql/error/GraphQLError.js";
import type { DefinitionNode, EnumTypeDefinitionNode } from "graphql/language/ast.js";
import { Kind } from "graphql/language/kinds.js";
import { parse } from "graphql/language/parser.js";
import type { EnumType, Schema } from "../../../runtime/model/schema.js";
import type { Problems } from "../problems.js";
import { checkHistoryNames } from "./check-history.js";
import { checkStoredName, checkTypeNames, Namespace, type TypeName } from "./check-names.js";
import { checkDirectives } from "./directives.js";
import { withExtraColumns } from "./extra-columns.js";
import { linkEntities } from "./link-entities.js";
import { readFields, readIdType } from "./read-fields.js";
import type { SchemaContext, SchemaOptions } from "./schema-context.js";

/** Besides entities and enums, these are harmless: editors want scalars and directives declared. */
const ACCEPTED: readonly Kind[] = [
  Kind.OBJECT_TYPE_DEFINITION,
  Kind.ENUM_TYPE_DEFINITION,
  Kind.SCALAR_TYPE_DEFINITION,
  Kind.DIRECTIVE_DEFINITION,
  Kind.INTERFACE_TYPE_DEFINITION,
];

/** Undefined if the text is not GraphQL. After other mistakes, which go to `problems`, the result is incomplete. */
export function buildSchema(
  text: string,
  file: string,
  options: SchemaOptions,
  problems: Problems,
): Schema | undefined {
  const definitions = parseDefinitions(text.replaceAll("\u00A0", " "), file, problems);
  if (definitions === undefined) return undefined;
  const context: SchemaContext = {
    ...options,
    error: (node, message, hint) => problems.error({ file, line: node.loc?.startToken.line }, message, hint),
    warn: (node, message) => problems.warn({ file, line: node.loc?.startToken.line }, message),
  };
  for (const node of definitions.filter(({ kind }) => !ACCEPTED.includes(kind))) {
    if (node.kind.endsWith("Extension"))
      context.error(node, '"extend" is not supported.', "Define the type in one place.");
    else context.warn(node, "This is neither an entity (type) nor an enum, and is ignored.");
  }
  const entityNodes = definitions.filter((node) => node.kind === Kind.OBJECT_TYPE_DEFINITION);
  if (entityNodes.length === 0) problems.warn({ file }, "The schema has no entities, so handlers can store nothing.");
  const enumNodes = definitions.filter((node) => node.kind === Kind.ENUM_TYPE_DEFINITION);
  const names = [
    ...entityNodes.map(({ name }): TypeName => ({ kind: "entity", node: name, stored: options.tableName(name.value) })),
    ...enumNodes.map(({ name }): TypeName => ({ kind: "enum", node: name, stored: name.value.toLowerCase() })),
  ];
  checkTypeNames(names, context);
  if (options.history) checkHistoryNames(entityNodes, names, context);
  for (const node of entityNodes) checkDirectives(node, "type", context);

  const enums = new Map(enumNodes.map((node) => [node.name.value, readEnum(node, context)]));
  const ids = new Map(entityNodes.map((node) => [node.name.value, readIdType(node, context)]));
  const drafts = entityNodes.map((node) => readFields(node, { enums, ids }, context));
  return {
    entities: linkEntities(drafts, context).map((entity) => withExtraColumns(entity, options)),
    enums: [...enums.values()],
    numericListsAsText: options.numericListsAsText,
    floatsAsNumeric: options.floatsAsNumeric || undefined,
    history: options.history || undefined,
  };
}

function parseDefinitions(text: string, file: string, problems: Problems): readonly DefinitionNode[] | undefined {
  // GraphQL has no empty document, but a new project has no entities yet.
  if (text.split("\n").every((line) => /^\s*(#|$)/.test(line))) return [];
  try {
    return parse(text).definitions;
  } catch (error) {
    if (error instanceof RangeError) {
      problems.error({ file }, "The schema's brackets are nested too deeply to read.");
    } else if (error instanceof GraphQLError) {
      const hint = "An entity looks like type Account { id: ID! balance: BigInt! }, and comments start with #.";
      const message = error.message.replace("Syntax Error:", "This is not valid GraphQL:");
      problems.error({ file, line: error.locations?.[0]?.line }, message, hint);
    } else {
      throw error;
    }
    return undefined;
  }
}

function readEnum({ name, values = [] }: EnumTypeDefinitionNode, context: SchemaContext): EnumType {
  if (values.length === 0) context.error(name, `Enum ${name.value} has no values.`);
  const namespace = new Namespace(context);
  for (const { name: value } of values) {
    checkStoredName(value, value.value, context);
    namespace.claim(value, `value ${value.value}`, { name: value.value });
  }
  return { name: name.value, typeName: name.value.toLowerCase(), values: values.map((value) => value.name.value) };
}
