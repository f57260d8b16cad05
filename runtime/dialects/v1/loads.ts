import { type EntityAccess, NOT_LOADED, type Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import { listNames } from "../../model/names.js";
import type { Id, Row } from "../../model/row.js";
import { isFields } from "../../model/values.js";
import { accessIn } from "../core/context.js";
import { linkedIds, type LinkedTable, type Relation } from "./tables.js";

/** One call in a loader. */
export type Load = {
  readonly table: LinkedTable;
  readonly ids: readonly Id[];
  readonly links: readonly Link[];
  readonly label?: { readonly name: string; readonly isArray: boolean };
};

type Link = { readonly relation: Relation; readonly links: readonly Link[] };

const NO_LINKS: readonly Link[] = [];

/** Reads `{ loadPool: { loadToken0: true } }`, which early projects wrap in `{ loaders }`. */
export function readLinks(written: unknown, table: LinkedTable): readonly Link[] {
  if (!isFields(written)) return NO_LINKS;
  return Object.entries(written).flatMap(([key, nested]) => {
    if (key === "loaders") return readLinks(nested, table);
    const relation = key.startsWith("load") ? table.relations.get(key.slice("load".length)) : undefined;
    if (relation !== undefined) return nested ? [{ relation, links: readLinks(nested, relation.target) }] : [];
    const known = [...table.relations.keys()].map((name) => `load${name}`);
    throw new SluiceError(`${table.entity.name} has no link "${key}".`, { hint: listNames("Its links are", known) });
  });
}

/** Brings the rows and those linked to them into memory. No promise is made where all are there already. */
export function loadAll(loads: readonly Load[], scope: Scope): Promise<unknown> | undefined {
  const pending: Promise<unknown>[] = [];
  for (const { table, ids, links } of loads) {
    const access = accessIn(scope, table.position);
    for (const id of ids) {
      const loading = loadOne(access, id, links, scope);
      if (loading !== undefined) pending.push(loading);
    }
  }
  return pending.length <= 1 ? pending[0] : Promise.all(pending);
}

function loadOne(access: EntityAccess, id: Id, links: readonly Link[], scope: Scope): Promise<unknown> | undefined {
  const row = access.peek(id);
  if (row !== NOT_LOADED) return loadLinked(row, links, scope);
  return links.length === 0 ? access.get(id) : access.get(id).then((found) => loadLinked(found, links, scope));
}

function loadLinked(row: Row | undefined, links: readonly Link[], scope: Scope): Promise<unknown> | undefined {
  if (row === undefined || links.length === 0) return undefined;
  const loads = links.map(({ relation, links }) => ({ table: relation.target, ids: linkedIds(row, relation), links }));
  return loadAll(loads, scope);
}
