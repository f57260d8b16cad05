import type { ASTNode, ConstDirectiveNode, ConstValueNode } from "graphql/language/ast.js";
import { Kind } from "graphql/language/kinds.js";
import { scalars } from "../../../runtime/model/scalars.js";
import type { DerivedField, Entity, Field, FieldType, Index } from "../../../runtime/model/schema.js";
import { suggest } from "../suggest.js";
import { argument, directivesNamed } from "./directives.js";
import { chainColumnOf } from "./per-chain.js";
import type { EntityDraft } from "./read-fields.js";
import type { SchemaContext } from "./schema-context.js";

const MAX_INDEX_COLUMNS = 32;

/** Resolves what refers to fields by name: `@derivedFrom` and `@index`. */
export function linkEntities(drafts: readonly EntityDraft[], context: SchemaContext): Entity[] {
  const byName = new Map(drafts.map((draft) => [draft.node.name.value, draft]));
  const pointedAt = new Set<Field>();
  const derived = drafts.map((draft) =>
    draft.derived.flatMap(({ node, name, entity, single }): DerivedField[] => {
      const [directive] = directivesNamed(node, "derivedFrom");
      const target = byName.get(entity);
      const field = directive && target && findBackLink(directive, draft, target, context);
      if (field === undefined) return [];
      pointedAt.add(field);
      return [{ name, description: node.description?.value, entity, field: field.name, single }];
    }),
  );
  return drafts.map((draft, position) => ({
    name: draft.node.name.value,
    table: context.tableName(draft.node.name.value),
    description: draft.node.description?.value,
    fields: draft.stored.map(({ field }) => field),
    derived: derived[position] ?? [],
    indexes: readIndexes(draft, pointedAt, context),
    chainColumn: chainColumnOf(draft, byName, context),
    shared: directivesNamed(draft.node, "shared").length > 0,
    internal: directivesNamed(draft.node, "internal").length > 0,
  }));
}

function findField(entity: EntityDraft, name: string, at: ASTNode, context: SchemaContext): Field | undefined {
  const found = entity.stored.find(({ node, field }) => node.name.value === name || field.name === name);
  if (found) return found.field;
  if (entity.derived.some(({ node }) => node.name.value === name)) {
    context.error(at, `${entity.node.name.value}.${name} is derived, so it has no column.`);
  } else if (!entity.node.fields?.some((node) => node.name.value === name)) {
    // A field that is written but not stored had a mistake of its own, which is reported.
    const names = entity.stored.map(({ node }) => node.name.value);
    context.error(at, `Entity ${entity.node.name.value} has no field "${name}".`, suggest(name, names, "It has"));
  }
  return undefined;
}

function findBackLink(
  directive: ConstDirectiveNode,
  owner: EntityDraft,
  target: EntityDraft,
  context: SchemaContext,
): Field | undefined {
  const ownerName = owner.node.name.value;
  const name = textOf(argument(directive, "field"));
  if (name === undefined) {
    const hint = `Write @derivedFrom(field: "…") with the field of ${target.node.name.value} that points at ${ownerName}.`;
    context.error(directive, "@derivedFrom names no field.", hint);
    return undefined;
  }
  const field = findField(target, name, directive, context);
  const id = owner.stored.find((each) => each.field.name === "id")?.field;
  if (field === undefined || id === undefined) return undefined;
  const path = `${target.node.name.value}.${name}`;
  if (field.list || columnType(field.type) !== columnType(id.type)) {
    context.error(directive, `${path} cannot hold the id of a ${ownerName}.`, `Give it the type ${ownerName}.`);
  } else if (field.relation && field.relation.entity !== ownerName) {
    context.warn(directive, `${path} points at ${field.relation.entity}, not ${ownerName}. Rows are matched by id.`);
  }
  return field;
}

function columnType(type: FieldType): string {
  return type.kind === "enum" ? "enum" : scalars[type.scalar].column;
}

function textOf(value: ConstValueNode | undefined): string | undefined {
  return value?.kind === Kind.STRING || value?.kind === Kind.ENUM ? value.value : undefined;
}

function readIndexes(entity: EntityDraft, pointedAt: ReadonlySet<Field>, context: SchemaContext): Index[] {
  const single = entity.stored
    .filter(({ node, field }) => pointedAt.has(field) || directivesNamed(node, "index").length > 0)
    .map(({ field }): Index => [{ column: field.column, descending: false }]);
  const composite = directivesNamed(entity.node, "index").map((each) => readComposite(each, entity, context));
  // The primary key is an index on `id` already.
  const needed = [...single, ...composite].filter((index) => index.some(({ column }) => column !== "id"));
  return [...new Map(needed.map((index) => [JSON.stringify(index), index])).values()];
}

function readComposite(directive: ConstDirectiveNode, entity: EntityDraft, context: SchemaContext): Index {
  const example = 'Write it like @index(fields: ["owner", ["time", "DESC"]])';
  const itemsOf = (value: ConstValueNode): readonly ConstValueNode[] =>
    value.kind === Kind.LIST ? value.values : [value];
  const fields = argument(directive, "fields");
  const items = fields ? itemsOf(fields) : [];
  if (items.length === 0 || items.length > MAX_INDEX_COLUMNS) {
    context.error(directive, `@index on a type needs from 1 to ${MAX_INDEX_COLUMNS} fields.`, example);
  }
  const index = items.flatMap((item) => {
    const [name, direction = "ASC", ...rest] = itemsOf(item).map((part) => textOf(part) ?? "");
    if (!name || !/^(ASC|DESC)$/i.test(direction) || rest.length > 0) {
      context.error(item, 'A field of @index must be a name, or a name and "ASC" or "DESC".', example);
      return [];
    }
    const field = findField(entity, name, item, context);
    return field ? [{ column: field.column, descending: direction.toUpperCase() === "DESC" }] : [];
  });
  if (new Set(index.map(({ column }) => column)).size < index.length) {
    context.error(directive, "This @index names a field twice.");
  }
  return index;
}
