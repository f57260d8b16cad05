import type { Item, Subscription } from "../model/item.js";
import type { Logger } from "../model/logger.js";
import type { AnyTrigger } from "../model/project.js";
import type { Id, PageQuery, Row, RowQuery } from "../model/row.js";
import type { Registration } from "../store/store.js";
import type { CallEffect } from "./effects/effect.js";

/** A project's handlers, as a dialect hands them to the engine. */
export type Program = {
  /** The handlers of one chain, in the order in which they run on one log. Called once per chain. */
  handlersFor(chainId: number): readonly Handler[];
};

/** Each function may return a promise. The engine stays synchronous until one does. */
export type Handler = {
  /** For messages and metrics: `Token.Transfer`. */
  readonly name: string;
  readonly subscription: Omit<Subscription<AnyTrigger>, "id">;
  /** Finds new contracts. It runs ahead of the other two, and may run more than once for an item. */
  readonly register?: (item: Item, scope: RegisterScope) => unknown;
  /**
   * Warms the cache for `handle`, concurrently with the rest of its batch. Its writes, logs and errors are dropped,
   * and the engine skips it when there is nothing to load. So `handle` must not depend on its having run.
   */
  readonly preload?: (item: Item, scope: Scope) => unknown;
  /** Runs once per item, in chain order. */
  readonly handle?: (item: Item, scope: Scope) => unknown;
  /** For history, where the payload does not have it as `transaction.hash`. */
  readonly transactionHashOf?: ((payload: unknown) => string | undefined) | undefined;
};

export type RegisterScope = {
  readonly chainId: number;
  readonly logger: Logger;
  /** The source's `reader`. */
  readonly reader?: unknown;
  /** Indexes the address from the start of the item's block. Throws if it is not an address. */
  addContract(contract: string, address: string): void;
};

/** One object serves many items, so a dialect may cache what it derives from it. */
export type Scope = {
  readonly isPreload: boolean;
  readonly chainId: number;
  readonly logger: Logger;
  /** By position in `Schema.entities`. */
  readonly entities: readonly EntityAccess[];
  readonly effect: CallEffect;
  /** The source's `reader`. */
  readonly reader?: unknown;
  /** Whether a chain has reached its head or its end block. */
  isReady(chainId: number): boolean;
  /** The contracts that handlers have added on a chain, in block order, up to a block or else to the chain's progress. */
  registrations(chainId: number, toBlock?: number): readonly Registration[];
  /** Marks the writes so far. The function returned takes back all later ones, within the same item. */
  savepoint(): () => void;
};

export const NOT_LOADED: unique symbol = Symbol("not loaded");

/** Reads see every earlier write. Rows are copied on the way in and out, so changing one changes nothing else. */
export type EntityAccess = {
  /** Answers from memory alone. */
  peek(id: Id): Row | undefined | typeof NOT_LOADED;
  /** Reads that are pending together share one query per entity. */
  get(id: Id): Promise<Row | undefined>;
  /** Ordered by id, bytewise. */
  find(query: RowQuery): Promise<Row[]>;
  findPage(query: PageQuery): Promise<Row[]>;
  /** Throws a `SluiceError` that names the entity, id and field if a value does not fit the schema. */
  set(row: unknown): void;
  delete(id: Id): void;
};
