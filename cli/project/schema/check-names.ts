import type { NameNode } from "graphql/language/ast.js";
import { scalars } from "../../../runtime/model/scalars.js";
import { publicTables } from "../../../runtime/store/public-tables.js";
import { upperFirst } from "../names.js";
import type { SchemaContext } from "./schema-context.js";

/** PostgreSQL cuts longer names short. GraphQL names are ASCII, so characters are bytes. */
export const MAX_NAME_BYTES = 63;

const CONTEXT_KEYS = ["log", "effect", "isPreload", "chain", "chains", "contractRegistration"];
const API_TYPES = ["query_root", "mutation_root", "subscription_root", "order_by", "cursor_ordering"];
const API_SCALARS = ["bigint", ...Object.values(scalars).map(({ graphql }) => graphql)];
const SYSTEM_COLUMNS = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];
/** Operators of `where`, and words that no GraphQL enum (here, of the columns) can have. */
const API_WORDS = ["_and", "_or", "_not", "true", "false", "null"];

/** What the GraphQL API, and PostgreSQL for a primary key, add to the name of a table or a scalar. */
const STATISTIC = "(avg|max|min|sum|variance|stddev|stddev_pop|stddev_samp|var_pop|var_samp)";
const GENERATED_SUFFIX = new RegExp(
  `^_(pkey|by_pk|aggregate(_fields|_order_by|_bool_exp(_\\w+)?)?|bool_exp|order_by|select_column(_\\w+_columns)?|` +
    `stream(_cursor(_value)?_input)?|${STATISTIC}_(fields|order_by)|(array_)?comparison_exp|cast_exp)$`,
);

/** A set of names in which no two may be equal. */
export class Namespace {
  readonly #owners = new Map<string, string>();
  readonly #context: SchemaContext;

  constructor(context: SchemaContext) {
    this.#context = context;
  }

  /** Takes each name for `owner` ("field owner"), and reports the first that is taken. `names` is keyed by role. */
  claim(node: NameNode, owner: string, names: Readonly<Record<string, string | readonly string[]>>): boolean {
    const wanted = Object.entries(names).flatMap(([role, each]) => [each].flat().map((name) => ({ role, name })));
    for (const { role, name } of wanted) {
      const earlier = this.#owners.get(`${role} ${name}`);
      if (earlier === undefined) continue;
      const message =
        earlier === owner
          ? `The ${owner} is defined twice.`
          : `The ${owner} and the ${earlier} would both have the ${role} "${name}".`;
      this.#context.error(node, message, earlier === owner ? "Remove one." : "Rename one of them.");
      return false;
    }
    for (const { role, name } of wanted) this.#owners.set(`${role} ${name}`, owner);
    return true;
  }
}

/** An entity and its table, or an enum and its type. */
export type TypeName = { readonly kind: "entity" | "enum"; readonly node: NameNode; readonly stored: string };

/** Tables and enums share one namespace in PostgreSQL, where each table is also a type, and one in the API. */
export function checkTypeNames(types: readonly TypeName[], context: SchemaContext): void {
  const namespace = new Namespace(context);
  const ours = Object.values(publicTables([])).map(({ name }) => name);
  const bases = new Set([...ours, ...API_SCALARS, ...types.map(({ stored }) => stored)]);
  for (const { kind, node, stored } of types) {
    const name = node.value;
    const base = generatedFrom(stored, bases);
    const reason =
      (Object.hasOwn(scalars, name) && "it is a scalar") ||
      (ours.includes(stored) && `Sluice has a table "${stored}" of its own`) ||
      (stored.startsWith("sluice_") && "names that start with sluice_ are kept for Sluice's own tables") ||
      ([...API_TYPES, ...API_SCALARS].includes(stored) && `the GraphQL API has a type "${stored}" already`) ||
      (base !== undefined && `"${stored}" is a name that is generated for "${base}"`) ||
      (kind === "entity" && CONTEXT_KEYS.includes(stored) && `handlers have context.${stored} already`);
    if (reason) context.error(node, `An ${kind} cannot be named "${name}": ${reason}.`, "Rename it.");
    else checkStoredName(node, stored, context);
    namespace.claim(node, `${kind} ${name}`, { "TypeScript type": upperFirst(name), "PostgreSQL type": stored });
  }
}

export function generatedFrom(name: string, bases: ReadonlySet<string>): string | undefined {
  for (const { index } of name.slice(0, MAX_NAME_BYTES).matchAll(/_/g)) {
    if (bases.has(name.slice(0, index)) && GENERATED_SUFFIX.test(name.slice(index))) return name.slice(0, index);
  }
  return undefined;
}

export function isReservedFieldName(name: string): boolean {
  return API_WORDS.includes(name) || SYSTEM_COLUMNS.includes(name);
}

export function checkFieldName(node: NameNode, column: string | undefined, context: SchemaContext): void {
  const reason =
    (API_WORDS.includes(node.value) && "the GraphQL API gives that word another meaning") ||
    (column !== undefined && SYSTEM_COLUMNS.includes(column) && `every PostgreSQL table has a column "${column}"`);
  if (reason) context.error(node, `A field cannot be named "${node.value}": ${reason}.`, "Rename it.");
  else checkStoredName(node, column ?? "", context);
}

export function checkStoredName(node: NameNode, stored: string, context: SchemaContext): void {
  if (node.value.startsWith("__")) {
    context.error(
      node,
      `"${node.value}" starts with __, which GraphQL and JavaScript keep for themselves.`,
      "Rename it.",
    );
  } else if (stored.length > MAX_NAME_BYTES) {
    const message = `"${stored.slice(0, 100)}" has ${stored.length} bytes, and PostgreSQL allows ${MAX_NAME_BYTES}.`;
    context.error(node, message, "Shorten it.");
  }
}
