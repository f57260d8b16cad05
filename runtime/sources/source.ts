import type { Clock } from "../model/clock.js";
import type { BlockRange, BlockRef, Item, Subscription } from "../model/item.js";
import type { Logger } from "../model/logger.js";
import type { AnyTrigger, Trigger } from "../model/project.js";
import type { StateReadsPort } from "./state-reads.js";

/**
 * One chain, as the engine sees it.
 *
 * A source deals with its providers' failures itself: a call goes on trying until it has a checked answer or its
 * signal aborts. It rejects only when trying again cannot help, with a `SluiceError` that stops the indexer.
 */
export type Source<Of extends AnyTrigger = Trigger> = {
  /** Checks that the nodes serve the right chain, and gives its head. Called before all else, and after a restart. */
  connect(signal: AbortSignal): Promise<Head>;

  /** Waits for a head with another hash than `known`. It is lower, or as high, only if the chain has really forked. */
  nextHead(known: Head, signal: AbortSignal): Promise<Head>;

  /** Reads the range, or as much of its start as fits one page: always at least one block. Calls may overlap. */
  read(request: ReadRequest<Of>, signal: AbortSignal): Promise<Page | Moved>;

  /** Today's canonical blocks at these heights. Undefined above the head and at a height that has no block. */
  blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]>;

  /** How to cut up the reads from this block on, from what the source knows of its providers and the density of items. */
  pace(fromBlock: number): Pace;

  /** The form in which addresses are compared and stored. Throws a `SluiceError` if the text is no address. */
  canonicalAddress(address: string): string;

  /** How handlers read the chain's state. The engine passes it on, and only dialects look inside. */
  readonly reader?: unknown;

  /** What `reader` reads through. The engine ties it to its run, and the chain cache keeps its answers. */
  readonly stateReads?: StateReadsPort | undefined;

  status(): SourceStatus;

  close(): Promise<void>;
};

export type SourceTools = { readonly logger: Logger; readonly clock: Clock };

export type Head = {
  readonly number: number;
  readonly hash: string;
  /** The node's own finalized block, where it has the notion. It may lag a little. */
  readonly finalizedBlock: number | undefined;
};

export type Pace = { readonly spanBlocks: number; readonly concurrency: number };

export type ReadRequest<Of extends AnyTrigger = Trigger> = BlockRange & {
  /** Blocks above this one can still be replaced. A request lies wholly at or below it, or wholly above. */
  readonly finalBlock: number;
  /** May be empty: the page then has blocks but no items. */
  readonly selection: readonly Selected<Of>[];
};

export type Selected<Of extends AnyTrigger = Trigger> = {
  readonly subscription: Subscription<Of>;
  /** The addresses of the subscription's contract, for its own logs and for `contractAddresses` filters. */
  readonly addresses: AddressSet;
};

/** Canonical addresses. A set does not change during a read, and subscriptions of one contract share one object. */
export type AddressSet = Iterable<string> & {
  readonly size: number;
  /** Where given, the set is the first `size` of this list, which is only ever appended to. Later sets share it. */
  readonly prefixOf?: readonly string[];
  /** The first block in which the address counts. Undefined if it is not in the set. */
  activeFrom(address: string): number | undefined;
};

/** Everything selected from the request's `fromBlock` to `toBlock`, all from one version of the chain. */
export type Page = {
  readonly kind: "page";
  readonly toBlock: number;
  /** In the order of `compareItems`, with no repeats. */
  readonly items: readonly Item[];
  /** Ascending. Above `finalBlock`, every block; otherwise at least the page's first and last. */
  readonly blocks: readonly BlockRef[];
  /** About how much memory the items hold. */
  readonly sizeBytes: number;
};

/** The chain has become shorter than the request's first block. The engine asks for the head again. */
export type Moved = { readonly kind: "moved" };

export type SourceStatus = {
  /** Set while no provider answers: a sentence that names the host and the cause, never a key. */
  readonly waitingFor: string | undefined;
  /** Calls made so far, by method. */
  readonly requests: ReadonlyMap<string, number>;
  /** Items dropped because their data did not fit the ABI. */
  readonly undecodable: number;
};
