import { perProject } from "../dialects/core/registry.js";
import type { EntityAccess, Handler, Scope } from "../engine/handler.js";
import type { Item } from "../model/item.js";
import type { Project } from "../model/project.js";
import { RowCodec } from "../model/row-codec.js";
import type { Id, Row } from "../model/row.js";
import { type Fields, isFields } from "../model/values.js";

export type Write = { readonly entity: number; readonly id: Id } & (
  | { readonly kind: "delete" }
  /** `written` is a shallow copy of what the handler passed, and `row` what the engine made of it. */
  | { readonly kind: "set"; readonly row: Row; readonly written: object }
);

export type Handled = { readonly chainId: number; readonly item: Item; readonly writes: Write[] };

const strictCodecsOf = perProject(({ schema }) => schema.entities.map((entity) => new RowCodec(entity)));

/** The required fields that a row lacks. That is allowed only in writing back a row that the test stored without them. */
function checkMissing(codec: RowCodec, row: Fields, access: EntityAccess): string[] {
  const missing = codec.fields.filter(({ field, property }) => !field.nullable && (row[property] ?? null) === null);
  if (missing.length === 0) return [];
  const before = access.peek(codec.normalizeId(row.id));
  const dropped = missing.find(({ property }) => typeof before !== "object" || before[property] !== undefined);
  if (dropped !== undefined) codec.refuse(row, dropped);
  return missing.map(({ property }) => property);
}

/** Notes which items the engine handles, in order, and what their handlers write. */
export class Recorder {
  readonly handled: Handled[] = [];
  readonly #scopes = new Map<Scope, Scope>();
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  watch(handler: Handler): Handler {
    return {
      ...handler,
      handle: (item, scope) => {
        this.handled.push({ chainId: scope.chainId, item, writes: [] });
        const watched = this.#scopes.get(scope) ?? this.#watchScope(scope);
        this.#scopes.set(scope, watched);
        return handler.handle?.(item, watched);
      },
    };
  }

  get #writes(): Write[] {
    return this.handled.at(-1)?.writes ?? [];
  }

  #watchScope(scope: Scope): Scope {
    return {
      ...scope,
      entities: scope.entities.map((access, entity) => this.#watchEntity(access, entity)),
      savepoint: () => {
        const [revert, writes] = [scope.savepoint(), this.#writes];
        const { length } = writes;
        return () => {
          revert();
          writes.length = length;
        };
      },
    };
  }

  #watchEntity(access: EntityAccess, entity: number): EntityAccess {
    return {
      peek: (id) => access.peek(id),
      get: (id) => access.get(id),
      find: (query) => access.find(query),
      findPage: (query) => access.findPage(query),
      set: (input) => {
        const codec = strictCodecsOf(this.#project)[entity];
        const missing = codec !== undefined && isFields(input) ? checkMissing(codec, input, access) : [];
        access.set(input);
        // `set` has checked it.
        const written = { ...(input as Row) };
        for (const property of missing) Reflect.deleteProperty(written, property);
        const row = access.peek(written.id);
        if (typeof row === "object") this.#writes.push({ kind: "set", entity, id: row.id, row, written });
      },
      delete: (id) => {
        access.delete(id);
        this.#writes.push({ kind: "delete", entity, id });
      },
    };
  }
}
