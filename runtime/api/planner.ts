import { BoundedCache } from "./bounded-cache.js";
import { ADMIN_ROLE, type Catalog } from "./catalog.js";
import { applyDirectives } from "./graphql/directives.js";
import { parseDocument, type QueryDocument } from "./graphql/document.js";
import { printJson } from "./graphql/request-json.js";
import { expandOperation, type Operation } from "./graphql/operation.js";
import { Place } from "./graphql/place.js";
import type { GraphqlRequest } from "./graphql/request.js";
import { type Planned, selectFields } from "./graphql/select-fields.js";
import { type Limits, MAX_RESPONSE_BYTES } from "./limits.js";
import { roleTables } from "./tables/role-tables.js";
import { constantPlan, type RootPlan, type RootTypes, rootTypes } from "./tables/root-types.js";
import { jsonObject, Statement } from "./tables/statement.js";

/** It gives one row: the JSON text of `data`, or null if that is too long, and for a stream the next cursor. */
export type Sql = { readonly text: string; readonly values: readonly (string | null)[] };

export type Plan = {
  /** A stream's cursor is the first of its values. */
  readonly kind: "query" | "live" | "stream";
  /** The statement, or the JSON text of `data` if that takes no database. */
  readonly source: Sql | string;
  readonly readsShared: boolean;
};

/** In characters. A parsed query takes some tens of bytes for each. */
const DOCUMENT_CACHE = 500_000;
const PLAN_CACHE = 8_000_000;

/** Turns requests into SQL, for one catalog. */
export class Planner {
  readonly #limits: Limits;
  readonly #roles = new Map<string, RootTypes>();
  readonly #stranger = rootTypes([]);
  readonly #documents = new BoundedCache<QueryDocument>(DOCUMENT_CACHE, (query) => query.length);
  readonly #plans = new BoundedCache<Plan>(PLAN_CACHE, (key, { source }) => key.length + sourceSize(source));

  constructor(catalog: Catalog, limits: Limits) {
    this.#limits = limits;
    const granted = catalog.tables.flatMap(({ permissions }) => permissions.map(({ role }) => role));
    for (const role of new Set([ADMIN_ROLE, ...granted])) this.#roles.set(role, rootTypes(roleTables(catalog, role)));
  }

  /** Throws an `ApiError` for a request that is not valid. */
  plan(role: string, request: GraphqlRequest): Plan {
    const { query, operationName = null, variables } = request;
    return this.#plans.get(printJson([role, operationName, variables]) + query, () => {
      const document = this.#documents.get(query, () => parseDocument(query));
      const operation = expandOperation(document, request, this.#limits);
      return planOperation(operation, this.#roles.get(role) ?? this.#stranger, this.#limits);
    });
  }
}

function sourceSize(source: Plan["source"]): number {
  if (typeof source === "string") return source.length;
  return source.values.reduce((size, value) => size + (value?.length ?? 0), source.text.length);
}

/** All root fields go into one statement, so they read one state with no transaction around them. */
function planOperation({ kind, directives, selections }: Operation, roots: RootTypes, limits: Limits): Plan {
  const at = Place.root;
  const root = kind === "mutation" ? undefined : roots[kind];
  if (root === undefined) throw at.error(`no ${kind}s exist`);
  applyDirectives(directives, kind === "query" ? "QUERY" : "SUBSCRIPTION", at);
  const fields = selectFields(root, { selections, at }, constantPlan);
  if (kind === "subscription" && fields.length !== 1) throw at.error("subscriptions must select one top level field");

  const planKind = kind === "query" ? "query" : "live";
  const constants = fields.flatMap(({ key, plan }) => (plan.kind === "constant" ? [`"${key}":${plan.json}`] : []));
  if (constants.length === fields.length)
    return { kind: planKind, source: `{${constants.join(",")}}`, readsShared: false };

  const statement = new Statement(limits);
  const select = selectRoots(fields, statement);
  // `offset 0` keeps PostgreSQL from building the text once for each mention.
  const text = `select case when octet_length(data) <= ${MAX_RESPONSE_BYTES} then data end, next from (${select} offset 0) result`;
  return {
    kind: fields[0]?.plan.kind === "stream" ? "stream" : planKind,
    source: { text, values: statement.values },
    readsShared: statement.readsShared,
  };
}

function selectRoots(fields: readonly Planned<RootPlan>[], statement: Statement): string {
  let rest = "null as next";
  const write = (plan: RootPlan): string => {
    if (plan.kind === "constant") return statement.bind(plan.json, "text");
    if (plan.kind === "read") return plan.sql(statement);
    const { rows, cursor, from } = plan.sql(statement);
    rest = `${cursor} as next from ${from}`;
    return rows;
  };
  const data = jsonObject(
    fields.map(({ key, plan }) => ({ key, plan: () => write(plan) })),
    statement,
  );
  return `select ${data} as data, ${rest}`;
}
