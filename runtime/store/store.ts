import type { Version } from "../model/history.js";
import type { BlockRef, Item } from "../model/item.js";
import type { Cells } from "../model/row-codec.js";
import type { FirstRows, Id, Row, RowQuery } from "../model/row.js";

/**
 * Where the engine keeps its results. Entities are named by their position in `Schema.entities`.
 * An entity that has rows per chain comes with a `chainId`, and only that chain's rows are meant.
 * Each write is one transaction, and fails if another indexer has taken over.
 */
export type Store = {
  /** What has been committed. */
  resume(): Promise<StoredState>;
  /** In one query: the rows that have one of the ids or match one of the queries. A row may come twice. */
  load(entity: number, ids: readonly Id[], queries: readonly RowQuery[], chainId?: number): Promise<Row[]>;
  /** In one query: the first rows of each page, in no order. */
  loadPages(entity: number, pages: readonly FirstRows[], chainId?: number): Promise<Row[][]>;
  commit(commit: Commit): Promise<void>;
  rollback(rollback: Rollback): Promise<void>;
  /** Builds the secondary indexes that are missing. They slow a backfill, so they wait for its end. */
  buildIndexes(): Promise<void>;
  /** Leaves a message for those who watch from another process. */
  recordError(message: string): Promise<void>;
  /** Whether starting again from committed state may get past this failure. */
  isTransient(error: unknown): boolean;
  /** Without it, the results of cached effects last only while memory keeps them. */
  readonly effects?: EffectStore;
};

/** The results of cached effects, as JSON text by key. No rollback touches them; a reset drops them. */
export type EffectStore = {
  /** Comes first, and gives the number of results. A new cache is filled from the project's file for it. */
  open(ref: EffectCacheRef): Promise<number>;
  load(ref: EffectCacheRef, keys: readonly string[]): Promise<ReadonlyMap<string, string>>;
  /** Gives the number of keys that were new. */
  save(ref: EffectCacheRef, results: ReadonlyMap<string, string>): Promise<number>;
};

export type EffectCacheRef = {
  readonly name: string;
  /** Undefined where all chains share the effect. */
  readonly chainId: number | undefined;
  /** The project's folder. */
  readonly root: string;
};

export type StoredState = {
  readonly chains: readonly StoredChain[];
  /** Ascending. */
  readonly checkpoints: readonly Checkpoint[];
  /** For each entity, whether its table has no rows. */
  readonly empty: readonly boolean[];
};

export type StoredChain = {
  readonly progress: ChainProgress;
  /** Ascending. */
  readonly blocks: readonly KnownBlock[];
  /** By block, ascending. */
  readonly registrations: readonly Registration[];
};

export type KnownBlock = Omit<BlockRef, "parentHash">;

export type ChainProgress = {
  readonly chainId: number;
  readonly progressBlock: number;
  /** Blocks up to here were seen to be final. Their undo data may be gone. */
  readonly settledBlock: number;
  readonly eventsProcessed: number;
  readonly firstEventBlock: number | undefined;
  /** When it first reached the head or its end block, in milliseconds since 1970. */
  readonly readyAt: number | undefined;
  readonly bufferBlock: number;
  readonly sourceBlock: number | undefined;
  readonly waitingFor: string | undefined;
};

export type Registration = { readonly contract: string; readonly address: string; readonly blockNumber: number };

/** Consecutive blocks of one chain that are undone together. One sequence orders the checkpoints of all chains. */
export type Checkpoint = {
  readonly sequence: number;
  readonly chainId: number;
  readonly fromBlock: number;
  readonly toBlock: number;
  /** Of `toBlock`. */
  readonly timestamp: number;
  /** The chain's count of events before `fromBlock`. */
  readonly eventsBefore: number;
};

/** A row as it was before a checkpoint changed it. */
export type Undo = {
  readonly sequence: number;
  readonly entity: number;
  readonly chainId?: number | undefined;
  readonly id: string;
  /** Null if there was no such row. */
  readonly previous: Cells | null;
};

/** An id is in one of the lists. Only `inserts` can repeat it, and then the last counts. */
export type EntityChanges = {
  readonly entity: number;
  readonly chainId?: number | undefined;
  /** Rows that are not known to be in the table. Most of them are new. */
  readonly inserts: readonly Row[];
  readonly updates: readonly Row[];
  /** Changes to some of the columns of rows that other programs write too. */
  readonly patches: readonly Cells[];
  readonly deletes: readonly Id[];
};

/** In the order of writing. */
export type EntityVersions = { readonly entity: number; readonly versions: readonly Version[] };

export type ChainChanges = {
  readonly progress: ChainProgress;
  /** Known blocks below this one can be forgotten. */
  readonly oldestBlock: number;
  /** New since the last commit, as are the next two. */
  readonly blocks: readonly KnownBlock[];
  readonly registrations: readonly Registration[];
  readonly rawEvents: readonly Item[];
};

export type Commit = {
  readonly entities: readonly EntityChanges[];
  /** Under `Schema.history`. */
  readonly history?: readonly EntityVersions[] | undefined;
  readonly chains: readonly ChainChanges[];
  readonly checkpoints: readonly Checkpoint[];
  readonly undo: readonly Undo[];
  /** If set, checkpoints below this sequence are dropped. */
  readonly pruneBelow: number | undefined;
};

/** Undoes the checkpoints from a sequence on, and forgets all that lies above each listed chain's new progress. */
export type Rollback = { readonly fromSequence: number; readonly chains: readonly ChainProgress[] };
