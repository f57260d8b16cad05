import { type EntityAccess, NOT_LOADED, type Scope } from "../../engine/handler.js";
import type { Item } from "../../model/item.js";
import type { LogFields, Logger, LogLevel } from "../../model/logger.js";
import type { Id, Row } from "../../model/row.js";
import { accessIn, type Table } from "../core/context.js";
import type { Load } from "./loads.js";
import type { Label } from "./tables.js";

/** Thrown through the handler. It is made once, since nobody reads its stack. */
const INTERRUPTION = new Error("The row is not in memory. Sluice loads it and runs the handler again.");

type Labelled = Row | undefined | (Row | undefined)[];

/**
 * One run of a handler. A synchronous read of a row that is not in memory interrupts it, and then it must leave no
 * trace, so its logs are held back until it is known to count.
 */
export class Attempt {
  /** The first row that was not in memory. It stays set even if the handler catches the interruption. */
  miss: { readonly access: EntityAccess; readonly id: Id } | undefined;
  readonly isAsync: boolean;
  readonly item: Item;
  readonly #scope: Scope;
  #loads: readonly Load[] = [];
  #labelled: Map<string, Labelled> | undefined;
  #logger: Logger | undefined;
  #logs: [LogLevel, string, LogFields | undefined][] | undefined;

  constructor(item: Item, scope: Scope, isAsync: boolean) {
    this.item = item;
    this.#scope = scope;
    this.isAsync = isAsync;
  }

  get logger(): Logger {
    if (this.isAsync) return this.#scope.logger;
    const hold = (level: LogLevel) => (message: string, fields?: LogFields) =>
      void (this.#logs ??= []).push([level, message, fields]);
    return (this.#logger ??= { debug: hold("debug"), info: hold("info"), warn: hold("warn"), error: hold("error") });
  }

  releaseLogs(): void {
    if (this.#logs === undefined) return;
    for (const [level, message, fields] of this.#logs) this.#scope.logger[level](message, fields);
  }

  access({ position }: Table): EntityAccess {
    return accessIn(this.#scope, position);
  }

  read(table: Table, id: Id): Row | undefined {
    const access = this.access(table);
    const row = access.peek(id);
    if (row !== NOT_LOADED) return row;
    this.miss ??= { access, id };
    throw INTERRUPTION;
  }

  /** Labels keep the values that their rows have now, before the handler writes. */
  fixLabels(loads: readonly Load[]): void {
    this.#loads = loads;
    for (const { table, ids, label } of loads) {
      if (label === undefined) continue;
      const rows = ids.map((id) => this.read(table, id));
      (this.#labelled ??= new Map()).set(`${table.position}.${label.name}`, label.isArray ? rows : rows[0]);
    }
  }

  labelled({ position }: Table, { name, isArray }: Label): Labelled {
    return this.#labelled?.get(`${position}.${name}`) ?? (isArray ? [] : undefined);
  }

  /** What the rows loaded under a label are now, with the handler's own writes. */
  current(table: Table, { name, isArray }: Label): Labelled {
    const load = this.#loads.findLast((each) => each.table.position === table.position && each.label?.name === name);
    const rows = load?.ids.map((id) => this.read(table, id)) ?? [];
    return (load?.label?.isArray ?? isArray) ? rows : rows[0];
  }
}
