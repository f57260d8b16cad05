import { RowCodec } from "../../model/row-codec.js";
import type { Schema } from "../../model/schema.js";
import type { EntityChanges, Undo } from "../../store/store.js";
import type { EntityAccess } from "../handler.js";
import type { Limits } from "../limits.js";
import { History } from "./history.js";
import { Journal } from "./journal.js";
import type { Loader } from "./loader.js";
import { PackedRows } from "./packed-rows.js";
import { PackedTexts } from "./packed-texts.js";
import { TableAccess } from "./table-access.js";
import { TableCache } from "./table-cache.js";
import { undoOf } from "./undo.js";

/** A packed row is quick to find by its id, so while no handler queries, rows are packed sooner. */
const SHARE_WITHOUT_QUERIES = 1 / 3;

/** The entities as handlers see them: the store's rows, under all the writes that are not yet committed. */
export class EntityCache {
  readonly journal = new Journal();
  readonly history: History | undefined;
  readonly #tables: readonly TableCache[];
  readonly #texts: PackedTexts;
  readonly #loader: Loader;
  readonly #maxRows: number;

  constructor(schema: Schema, chainIds: readonly number[], empty: readonly boolean[], loader: Loader, limits: Limits) {
    const texts = (this.#texts = new PackedTexts(limits.packedBytes));
    this.#tables = schema.entities.flatMap((entity, i) => {
      const codec = new RowCodec(entity);
      const owners = entity.chainColumn === undefined ? [undefined] : chainIds;
      return owners.map(
        (chainId) => new TableCache(i, codec, empty[i] === true, chainId, new PackedRows(texts, codec)),
      );
    });
    this.history = schema.history ? new History(this.journal) : undefined;
    this.#loader = loader;
    this.#maxRows = limits.cachedRows;
  }

  /** What one chain's handlers see, by position in `Schema.entities`. */
  accessOn(chainId: number, isPreload: boolean): EntityAccess[] {
    return this.#tables
      .filter((table) => (table.chainId ?? chainId) === chainId)
      .map((table) => new TableAccess(table, this.#loader, this.journal, isPreload));
  }

  get canMiss(): boolean {
    return this.#tables.some((table) => table.canMiss);
  }

  get hasBlindRows(): boolean {
    return this.#tables.some((table) => table.hasBlindRows);
  }

  get unwrittenRows(): number {
    return this.#tables.reduce((sum, table) => sum + table.unwrittenRows, this.history?.unwrittenRows ?? 0);
  }

  /** Waits for all reads, also those that nobody awaits. */
  drain(): Promise<void> {
    return this.#loader.drain();
  }

  /** The undo data of the batch's writes. They can still be reverted, until `endBatch`. */
  async batchUndo(): Promise<Undo[]> {
    await this.drain();
    return undoOf(this.journal.undoable, this.#loader);
  }

  /** Takes the batch's writes back. A handler of it may still be running, so no later write counts either. */
  abandonBatch(): void {
    this.journal.revertTo(0);
    this.journal.close();
  }

  endBatch(): void {
    this.history?.endBatch();
    this.journal.endBatch();
    for (const table of this.#tables) table.batch++;
    const maxRows = this.#maxRows * (this.#tables.some((table) => table.isQueried) ? 1 : SHARE_WITHOUT_QUERIES);
    if (this.#tables.reduce((sum, table) => sum + table.spareRows, 0) <= maxRows) return;
    // A third goes at a time, so that the cost of looking at every row is shared by many batches.
    const uses = Uint32Array.from(this.#tables.flatMap((table) => [...table.lastUses()])).sort();
    const lastBatch = uses[Math.floor(Math.max(0, uses.length - 1 - (maxRows * 2) / 3))] ?? 0;
    for (const table of this.#tables) table.evict(lastBatch);
  }

  takeChanges(): EntityChanges[] {
    return this.#tables.map((table) => table.takeChanges());
  }

  committed(): void {
    for (const table of this.#tables) table.committed();
  }

  invalidate(): void {
    for (const table of this.#tables) table.invalidate();
    this.#texts.clear();
  }
}
