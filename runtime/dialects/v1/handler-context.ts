import { SluiceError } from "../../model/errors.js";
import type { Project } from "../../model/project.js";
import type { Id, Row } from "../../model/row.js";
import { show } from "../../model/values.js";
import { Context, defineEntities, defineGetter, scopeOf } from "../core/context.js";
import { perProject } from "../core/registry.js";
import type { Attempt } from "./attempt.js";
import { stamper } from "./stamps.js";
import { ENTITY_SPELLINGS, linkedIds, type LinkedTable, linkedTablesOf, type Relation } from "./tables.js";

export type HandlerContext = Context<Attempt>;

export type HandlerContextClass = new (attempt: Attempt) => HandlerContext;

export const CONTEXT: unique symbol = Symbol("context");

/** `context.<Entity>`. */
export type EntityHandler = { readonly [CONTEXT]: HandlerContext; readonly set: (entity: unknown) => void };

/** Adds to `context.<Entity>` what differs between v0 and v1. */
export type Extend = (prototype: EntityHandler, table: LinkedTable) => void;

/** `get<Field>`: the row, or rows, that a relation leads to. */
function follow(attempt: Attempt, from: Row, relation: Relation): unknown {
  const { name, field, target } = relation;
  const ids = linkedIds(from, relation);
  const shape = (rows: (Row | undefined)[]): unknown => {
    const gap = rows.indexOf(undefined);
    if (gap < 0 || (field.nullable && !field.list)) return field.list ? rows : rows[0];
    throw new SluiceError(
      `"${name}" of ${show(from.id)} refers to the ${target.entity.name} ${show(ids[gap])}, which does not exist.`,
    );
  };
  if (!attempt.isAsync) return shape(ids.map((id) => attempt.read(target, id)));
  return Promise.all(ids.map((id) => attempt.access(target).get(id))).then(shape);
}

function prepareEntityHandler(table: LinkedTable, extend: Extend): new (context: HandlerContext) => object {
  const stamp = stamper(table.entity);
  class EntityHandler {
    readonly [CONTEXT]: HandlerContext;

    constructor(context: HandlerContext) {
      this[CONTEXT] = context;
    }

    get get(): (id: Id) => Row | undefined | Promise<Row | undefined> {
      return (id) => {
        const attempt = scopeOf(this[CONTEXT]);
        return attempt.isAsync ? attempt.access(table).get(id) : attempt.read(table, id);
      };
    }

    get set(): (entity: unknown) => void {
      return (entity) => {
        const attempt = scopeOf(this[CONTEXT]);
        attempt.access(table).set(stamp === undefined ? entity : stamp(entity, attempt.item));
      };
    }

    get deleteUnsafe(): (id: Id) => void {
      return (id) => scopeOf(this[CONTEXT]).access(table).delete(id);
    }

    /** It never deleted in any Envio release, and projects' rows depend on that. */
    get delete(): (id: Id) => void {
      return (id) =>
        this[CONTEXT].log.warn(`${table.entity.name}.delete leaves ${show(id)} in place; use deleteUnsafe.`);
    }
  }
  for (const [name, relation] of table.relations) {
    defineGetter(EntityHandler.prototype, `get${name}`, function () {
      return (from: Row) => follow(scopeOf(this[CONTEXT]), from, relation);
    });
  }
  extend(EntityHandler.prototype, table);
  return EntityHandler;
}

export function prepareHandlerContext(project: Project, extend: Extend): HandlerContextClass {
  class ProjectContext extends Context<Attempt> {}
  defineEntities(ProjectContext.prototype, linkedTablesOf(project), ENTITY_SPELLINGS, (table) => {
    const EntityHandler = prepareEntityHandler(table, extend);
    return function () {
      return new EntityHandler(this);
    };
  });
  return ProjectContext;
}

const addLabelValues: Extend = (prototype, table) => {
  for (const label of table.labels) {
    defineGetter(prototype, label.name, function () {
      return scopeOf(this[CONTEXT]).labelled(table, label);
    });
  }
};

export const handlerContextOf = perProject((project) => prepareHandlerContext(project, addLabelValues));
