import type { EntityAccess, Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { Id, Row, RowQuery } from "../../model/row.js";
import { show } from "../../model/values.js";
import { callEffect } from "../effects/effect-context.js";
import { accessIn, Context, SCOPE, scopeOf, type Table } from "./context.js";
import { fieldsOf, listOf, mergeRows, toPageQuery } from "./store-queries.js";

/** The context of callbacks that read with promises. */
export class AsyncContext extends Context<Scope> {
  get isPreload(): boolean {
    return scopeOf(this).isPreload;
  }

  get effect(): (effect: unknown, input: unknown) => Promise<unknown> {
    return (effect, input) => callEffect(scopeOf(this).effect, effect, input);
  }
}

const ignore = (): void => {};

/**
 * `context.<Entity>`. The methods are getters that return functions, so that they can be destructured; the optimiser
 * removes both allocations where they are called at once.
 */
export class EntityOperations<T extends Table = Table> {
  readonly #context: AsyncContext;
  readonly #table: T;

  constructor(context: AsyncContext, table: T) {
    this.#context = context;
    this.#table = table;
  }

  get get(): (id: Id) => Promise<Row | undefined> {
    return (id) => this.#access().get(id);
  }

  get getOrThrow(): (id: Id, message?: string) => Promise<Row> {
    return (id, message) => {
      const found = this.#require(id, message);
      // A row that an earlier event of the batch creates is missing in the preload pass, awaited by then or not.
      if (this.#context[SCOPE].isPreload) found.catch(ignore);
      return found;
    };
  }

  get getOrCreate(): (entity: Row) => Promise<Row> {
    return async (entity) => {
      this.checkWrite("getOrCreate");
      const access = this.#access();
      const row = await access.get(entity.id);
      if (row !== undefined) return row;
      // Another call in the same handler may have created it meanwhile.
      const created = access.peek(entity.id);
      if (typeof created === "object") return created;
      this.#access().set(entity);
      return entity;
    };
  }

  get set(): (entity: unknown) => void {
    return (entity) => {
      this.checkWrite("set");
      this.#access().set(entity);
    };
  }

  get deleteUnsafe(): (id: Id) => void {
    return (id) => {
      this.checkWrite("deleteUnsafe");
      this.#access().delete(id);
    };
  }

  get getByFields(): (filters: unknown, options?: unknown) => Promise<Row[]> {
    return (filters, options) => this.#access().findPage(toPageQuery(this.#table.entity, filters, options));
  }

  get getByField(): (field: unknown, value: unknown, options?: unknown) => Promise<Row[]> {
    return (field, value, options) => this.getByFields([[field, Array.isArray(value) ? "in" : "=", value]], options);
  }

  get getOneByField(): (field: unknown, value: unknown) => Promise<Row | undefined> {
    return (field, value) => this.getByField(field, value, { limit: 1 }).then(([first]) => first);
  }

  get bulkCreate(): (rows: unknown) => Promise<void> {
    return (rows) => this.#merge("bulkCreate", rows, (given, current) => (current === undefined ? given : undefined));
  }

  get bulkUpdate(): (rows: unknown, fields?: unknown) => Promise<void> {
    return (rows, fields) => {
      if (fields === undefined) return this.#each("bulkUpdate", rows, (access, row) => access.set(row));
      const named = fieldsOf(this.#table.entity, fields);
      return this.#merge("bulkUpdate", rows, (given, current) =>
        current === undefined ? given : { ...current, ...Object.fromEntries(named.map((key) => [key, given[key]])) },
      );
    };
  }

  get bulkRemove(): (ids: unknown) => Promise<void> {
    return (ids) => this.#each("bulkRemove", ids, (access, id) => access.delete(id as Id));
  }

  /** Where a dialect refuses writes. */
  protected checkWrite(_method: string): void {}

  protected get table(): T {
    return this.#table;
  }

  protected find(query: RowQuery): Promise<Row[]> {
    return this.#access().find(query);
  }

  #access(): EntityAccess {
    return accessIn(scopeOf(this.#context), this.#table.position);
  }

  #each(method: string, list: unknown, write: (access: EntityAccess, item: unknown) => void): Promise<void> {
    this.checkWrite(method);
    for (const item of listOf(method, this.#table.entity, list)) write(this.#access(), item);
    return Promise.resolve();
  }

  #merge(method: string, rows: unknown, merge: Parameters<typeof mergeRows>[3]): Promise<void> {
    this.checkWrite(method);
    const { entity } = this.#table;
    return mergeRows(() => this.#access(), entity, listOf(method, entity, rows), merge);
  }

  async #require(id: Id, message: string | undefined): Promise<Row> {
    const row = await this.#access().get(id);
    if (row !== undefined) return row;
    throw new SluiceError(message ?? `There is no ${this.#table.entity.name} with the id ${show(id)}.`);
  }
}
