import type { Cause, Version } from "../../model/history.js";
import type { Item } from "../../model/item.js";
import type { EntityVersions } from "../../store/store.js";
import type { Handler } from "../handler.js";
import type { Journal } from "./journal.js";

/** Turns the journal's writes into versions. Only the handlers that it has wrapped do any work for it. */
export class History {
  unwrittenRows = 0;

  readonly #journal: Journal;
  /** For each item of the batch, where its writes begin in the journal. */
  #items: { readonly mark: number; readonly cause: Cause }[] = [];
  #versions = new Map<number, Version[]>();

  constructor(journal: Journal) {
    this.#journal = journal;
  }

  watch(handler: Handler): Handler {
    const { handle } = handler;
    if (handle === undefined) return handler;
    return {
      ...handler,
      handle: (item, scope) => {
        this.#items.push({ mark: this.#journal.length, cause: causeOf(item, scope.chainId, handler) });
        return handle(item, scope);
      },
    };
  }

  /** Comes before the journal's own `endBatch`. A batch that fails never gets here. */
  endBatch(): void {
    const { writes } = this.#journal;
    this.#items.forEach(({ mark, cause }, place) => {
      for (const { table, slot, row } of writes.slice(mark, this.#items[place + 1]?.mark)) {
        let versions = this.#versions.get(table.entity);
        if (versions === undefined) this.#versions.set(table.entity, (versions = []));
        if (row !== undefined) versions.push({ row, isDeleted: false, cause });
        else if (slot !== undefined) versions.push({ row: { id: slot.id }, isDeleted: true, cause });
      }
    });
    this.unwrittenRows += writes.length;
    this.#items = [];
  }

  takeChanges(): EntityVersions[] {
    const changes = [...this.#versions].map(([entity, versions]) => ({ entity, versions }));
    [this.#versions, this.unwrittenRows] = [new Map(), 0];
    return changes;
  }
}

function causeOf(item: Item, chainId: number, { name, transactionHashOf }: Handler): Cause {
  const payload = item.payload as { transaction?: { hash?: unknown } } | undefined;
  const hash = payload?.transaction?.hash ?? transactionHashOf?.(payload);
  return {
    chainId,
    blockNumber: item.blockNumber,
    timestamp: item.timestamp,
    transactionHash: typeof hash === "string" ? hash : undefined,
    logIndex: item.subscription.trigger.kind.endsWith("-event") ? item.index : undefined,
    handler: name,
  };
}
