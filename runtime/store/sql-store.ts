import { sql } from "kysely";
import type { Pool } from "pg";
import { codeOf } from "../model/errors.js";
import type { Logger } from "../model/logger.js";
import { type Cells, RowCodec } from "../model/row-codec.js";
import type { FirstRows, Id, Row, RowQuery } from "../model/row.js";
import type { Index } from "../model/schema.js";
import { normalizeText } from "../model/text.js";
import { readChains, rewindChain, writeChain } from "./chain-state.js";
import type { Layout } from "./column-types.js";
import { isTransient } from "./connection-errors.js";
import { rewindHistory, writeVersions } from "./history-writer.js";
import { createIndex, existingIndexes, makeHashIndex, type NamedIndex, namedIndexes } from "./indexes.js";
import { CommitsLost, LeasedWrites } from "./leased-writes.js";
import { PageReader } from "./page-reader.js";
import { DatabaseFailure, explainFailure } from "./refusal.js";
import { SqlEffectStore } from "./sql-effect-store.js";
import { LIMIT_EXCEEDED } from "./sql-states.js";
import type { Commit, EffectStore, Rollback, Store, StoredState } from "./store.js";
import { TableReader } from "./table-reader.js";
import { TableWriter } from "./table-writer.js";
import { type Queries, queriesOn } from "./transaction.js";
import { deleteCheckpoints, restorations, resumeCheckpoints, writeUndoData } from "./undo-data.js";

type Table = { readonly codec: RowCodec; readonly reader: TableReader; readonly writer: TableWriter };

/** Text up to this long always fits a B-tree. Longer text may, since PostgreSQL compresses it. */
const SAFE_INDEX_BYTES = 2_000;

/** The store in PostgreSQL, embedded or not, for the holder of the lease `epoch`. */
export class SqlStore implements Store {
  readonly effects: EffectStore;
  readonly #layout: Layout;
  readonly #writes: LeasedWrites;
  readonly #logger: Logger;
  readonly #db: Queries;
  /** By entity and chain, as they are needed. */
  readonly #tables = new Map<string, Table>();
  readonly #indexes: readonly NamedIndex[];
  #built = new Set<string>();

  constructor(pool: Pool, layout: Layout, epoch: number, logger: Logger) {
    this.#layout = layout;
    this.#writes = new LeasedWrites(pool, layout.schemaName, epoch);
    this.#logger = logger;
    this.#db = queriesOn(pool, layout.schemaName);
    this.effects = new SqlEffectStore(this.#db, layout.schemaName, (action, work) => this.#writes.run(action, work));
    this.#indexes = namedIndexes(layout.schema);
  }

  resume(): Promise<StoredState> {
    const { schemaName, schema } = this.#layout;
    return this.#writes.startOver("read the stored progress", async ({ db }, { chains }) => {
      this.#built = await existingIndexes(db, schemaName);
      const checks = schema.entities.map(({ table }) => sql`not exists (select from ${sql.id(schemaName, table)})`);
      const list = checks.length > 0 ? sql.join(checks) : sql``;
      const { rows } = await sql<{ empty: boolean[] }>`select array[${list}]::boolean[] as empty`.execute(db);
      const checkpoints = await resumeCheckpoints(db, chains);
      return { chains: await readChains(db, chains), checkpoints, empty: rows[0]?.empty ?? [] };
    });
  }

  async load(entity: number, ids: readonly Id[], queries: readonly RowQuery[], chainId?: number): Promise<Row[]> {
    const { codec, reader } = this.#table(entity, chainId);
    return this.#read(codec, queries.flat(), () => reader.load(this.#db, ids, queries));
  }

  async loadPages(entity: number, pages: readonly FirstRows[], chainId?: number): Promise<Row[][]> {
    const { codec } = this.#table(entity, chainId);
    const used = pages.flatMap(({ filters, orderBy }) => [...filters, { property: orderBy }]);
    return this.#read(codec, used, () => new PageReader(this.#layout, codec, chainId).load(this.#db, pages));
  }

  /** First builds the indexes that lead with a field in use. */
  async #read<T>(codec: RowCodec, used: readonly { readonly property: string }[], read: () => Promise<T>): Promise<T> {
    const asked = new Set(used.map(({ property }) => codec.field(property).field.column));
    await this.#build((index) => index.entity === codec.entity && asked.has(index.columns[0]?.column ?? ""));
    try {
      return await read();
    } catch (error) {
      throw explainFailure(error, `load rows of ${codec.entity.name}`);
    }
  }

  async commit(commit: Commit): Promise<void> {
    try {
      await this.#commit(commit, []);
    } catch (error) {
      if (!(error instanceof DatabaseFailure) || codeOf(error.cause) !== LIMIT_EXCEEDED) throw error;
      await this.#commit(commit, this.#outgrownIndexes(commit));
    }
  }

  rollback({ fromSequence, chains }: Rollback): Promise<void> {
    return this.#writes.run("roll back", async ({ db }, held) => {
      for await (const restoration of restorations(db, fromSequence, held.chains)) {
        for (const [name, cellsById] of restoration) {
          const [table, chainId] = name.split("/");
          const entity = this.#layout.schema.entities.findIndex((one) => one.table === table);
          const { writer } = this.#table(entity, chainId === undefined ? undefined : Number(chainId));
          const rows = [...cellsById];
          await writer.delete(
            db,
            rows.flatMap(([id, cells]) => (cells === null ? [id] : [])),
          );
          await writer.writeCells(
            db,
            rows.flatMap(([, cells]) => (cells === null ? [] : [cells])),
          );
        }
      }
      await deleteCheckpoints(db, ">=", fromSequence, held.chains);
      for (const progress of chains) await rewindChain(db, progress);
      for (const progress of chains) await rewindHistory(db, this.#layout, progress);
    });
  }

  buildIndexes(): Promise<void> {
    return this.#build(() => true);
  }

  recordError(message: string): Promise<void> {
    return this.#writes.run("record an error", async ({ db }) => {
      await db
        .updateTable("sluice_state")
        .set({ last_error: normalizeText(message), last_error_at: sql`now()` })
        .execute();
    });
  }

  isTransient(error: unknown): boolean {
    return error instanceof CommitsLost || (error instanceof DatabaseFailure && isTransient(error.cause));
  }

  #commit(commit: Commit, outgrown: readonly NamedIndex[]): Promise<void> {
    return this.#writes.run("store a batch", async (transaction, held) => {
      for (const index of outgrown) {
        this.#logger.warn(`A value is too long for the index ${index.name}, which from now on serves only equality.`);
        await makeHashIndex(transaction.db, this.#layout, index);
      }
      for (const changes of commit.entities)
        await this.#table(changes.entity, changes.chainId).writer.write(transaction, changes);
      for (const { entity, versions } of commit.history ?? []) {
        const { codec } = this.#table(entity, versions[0]?.cause.chainId);
        await writeVersions(transaction, this.#layout.schemaName, codec, versions);
      }
      for (const changes of commit.chains) await writeChain(transaction, this.#layout.schemaName, changes);
      await writeUndoData(transaction, this.#layout, commit, held.chains);
    });
  }

  /** PostgreSQL does not always name the index that refused a value, so the values tell. */
  #outgrownIndexes(commit: Commit): NamedIndex[] {
    const candidates = commit.entities.map(({ entity, chainId, inserts, updates, patches }) => {
      const { codec } = this.#table(entity, chainId);
      return { entity: codec.entity, rows: [...inserts, ...updates].map((row) => codec.cells(row)).concat(patches) };
    });
    const isLong = (row: Cells, columns: Index): boolean =>
      Buffer.byteLength(columns.map(({ column }) => row[column] ?? "").join("")) > SAFE_INDEX_BYTES;
    return this.#indexes.filter((index) =>
      candidates.some(({ entity, rows }) => entity === index.entity && rows.some((row) => isLong(row, index.columns))),
    );
  }

  async #build(isWanted: (index: NamedIndex) => boolean): Promise<void> {
    for (const index of this.#indexes) {
      if (this.#built.has(index.name) || !isWanted(index)) continue;
      this.#logger.debug(`Building the index ${index.name}.`);
      await this.#writes.run(`build the index ${index.name}`, (transaction) =>
        createIndex(transaction, this.#layout, index),
      );
      this.#built.add(index.name);
    }
  }

  #table(position: number, chainId: number | undefined): Table {
    const known = this.#tables.get(`${position} ${chainId}`);
    if (known !== undefined) return known;
    const layout = this.#layout;
    const entity = layout.schema.entities[position];
    if (entity === undefined) throw new RangeError(`The schema has no entity at position ${position}.`);
    const codec = new RowCodec(entity);
    const table = {
      codec,
      reader: new TableReader(layout, codec, chainId),
      writer: new TableWriter(layout, codec, chainId),
    };
    this.#tables.set(`${position} ${chainId}`, table);
    return table;
  }
}
