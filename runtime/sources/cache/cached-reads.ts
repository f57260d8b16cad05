import { type BlockRange, compareItems, type Item, type Subscription } from "../../model/item.js";
import type { AddressSet, Moved, Pace, Page, ReadRequest, Selected, Source } from "../source.js";
import type { ChainStore } from "./chain-store.js";
import { Unstorable } from "./columns.js";
import { hasId, type IdSet, subtract } from "./id-set.js";
import type { Draft } from "./piece.js";
import { askedAddresses, type Plan, planRead, type Want } from "./plan-read.js";
import type { Recorder } from "./recorder.js";
import { encodeRows, type Row } from "./rows.js";
import { type ChainTraits, type Stream, streamOf } from "./streams.js";

export type ReadsOptions = {
  readonly source: Source;
  readonly store: ChainStore;
  readonly recorder: Recorder;
  readonly traits: ChainTraits;
  readonly warnOnce: (message: string) => void;
};

/** Items of one subscription, in any order. */
type Share = { readonly items: readonly Item[]; readonly sizeBytes: number };

/** One read is decoded while the next is on its way from the disk. */
const DISK_CONCURRENCY = 2;

/** Answers reads from the store, and asks the source for just the subscriptions and addresses that it lacks. */
export class CachedReads {
  readonly #options: ReadsOptions;
  readonly #streams = new WeakMap<Subscription, Stream>();
  /** By stream, what the source was last asked for. */
  readonly #missed = new Map<string, IdSet>();

  constructor(options: ReadsOptions) {
    this.#options = options;
  }

  /** Pages end where pieces do. The source sets the pace only where it is likely to be asked. */
  pace(fromBlock: number): Pace {
    const { source, store } = this.#options;
    const streams = store.streamsInUse.size > 0 ? store.streamsInUse : store.catalog.streams;
    let [toBlock, hasPieces, lacksSome] = [Infinity, false, false];
    for (const stream of streams) {
      const stretch = store.catalog.at(stream, fromBlock);
      toBlock = Math.min(toBlock, stretch.toBlock);
      hasPieces ||= stretch.entries.length > 0;
      const missed = this.#missed.get(stream);
      if (missed === undefined) continue;
      const left = stretch.entries.reduce((ids, { piece }) => subtract(ids, piece.ids), missed);
      lacksSome ||= stretch.entries.length === 0 || left.length > 0;
    }
    const spanBlocks = toBlock - fromBlock + 1;
    if (hasPieces && !lacksSome) return { spanBlocks, concurrency: DISK_CONCURRENCY };
    const pace = source.pace(fromBlock);
    return { ...pace, spanBlocks: Math.min(spanBlocks, pace.spanBlocks) };
  }

  async read(request: ReadRequest, signal: AbortSignal): Promise<Page | Moved> {
    const { store } = this.#options;
    const { fromBlock, finalBlock } = request;
    const isFinal = fromBlock <= finalBlock;
    const wants = this.#wantsOf(request.selection);
    const stretches = wants.map(({ stream }) => (isFinal ? store.catalog.at(stream.key, fromBlock) : undefined));
    const toBlock = stretches.reduce((end, stretch) => Math.min(end, stretch?.toBlock ?? end), request.toBlock);
    const plans = wants.map((want, i) => planRead(want, { fromBlock, toBlock }, stretches[i]?.entries ?? []));

    const blocks = isFinal ? store.seams.endsOf({ fromBlock, toBlock }) : undefined;
    const fetched =
      blocks === undefined || plans.some(({ missing }) => missing !== undefined)
        ? await this.#fetch({ ...request, toBlock }, plans, signal)
        : { kind: "page" as const, toBlock, blocks, shares: [] };
    if (fetched.kind === "moved") return fetched;

    const range = { fromBlock, toBlock: fetched.toBlock };
    const stored = await Promise.all(
      plans.flatMap(({ want, hits }) => hits.map((hit) => this.#load(want, hit, range))),
    );
    signal.throwIfAborted();
    // The piece that failed has left the catalog.
    if (!stored.every((share) => share !== undefined)) return this.read(request, signal);
    const shares = [...fetched.shares, ...stored];
    const items = ([] as Item[]).concat(...shares.map((share) => share.items)).sort(compareItems);
    const sizeBytes = shares.reduce((sum, share) => sum + share.sizeBytes, 0);
    return { kind: "page", toBlock: range.toBlock, items, blocks: fetched.blocks, sizeBytes };
  }

  #wantsOf(selection: readonly Selected[]): Want[] {
    const { store, traits } = this.#options;
    const known = new Map<AddressSet, { contract: string; ids: IdSet }>();
    return selection.map(({ subscription, addresses }) => {
      const { contract } = subscription;
      const stream = this.#streams.get(subscription) ?? streamOf(subscription, traits);
      this.#streams.set(subscription, stream);
      store.streamsInUse.add(stream.key);
      const roster = store.rosterOf(contract);
      if (stream.addressing === "none") return { subscription, addresses, stream, roster, ids: [] };
      const shared = known.get(addresses);
      const ids = shared?.contract === contract ? shared.ids : roster.idsOf(addresses);
      known.set(addresses, { contract, ids });
      return { subscription, addresses, stream, roster, ids };
    });
  }

  /** With nothing missing, this only fetches the page's first and last block. */
  async #fetch(
    request: ReadRequest,
    plans: readonly Plan[],
    signal: AbortSignal,
  ): Promise<Moved | (Omit<Page, "items" | "sizeBytes"> & { shares: Share[] })> {
    const { source, store, recorder } = this.#options;
    const { fromBlock, finalBlock } = request;
    const misses = plans.flatMap(({ want, missing }) => (missing === undefined ? [] : [{ want, ids: missing }]));
    // Subscriptions that lack the same addresses share one set, so that the source can ask for them together.
    const sets = new Map<AddressSet, Map<string, AddressSet>>();
    const selection = misses.map(({ want, ids }) => {
      const byIds = sets.get(want.addresses) ?? new Map<string, AddressSet>();
      const key = `${want.subscription.contract} ${ids.join()}`;
      const addresses = byIds.get(key) ?? askedAddresses(want, ids);
      sets.set(want.addresses, byIds.set(key, addresses));
      if (fromBlock <= finalBlock) this.#missed.set(want.stream.key, ids);
      return { subscription: want.subscription, addresses };
    });
    // A page that ran across the end of an unwritten one would leave a later run without the block after that end.
    const toBlock = Math.min(request.toBlock, store.seams.nextUnwrittenEnd(fromBlock));
    const page = await source.read({ ...request, toBlock, selection }, signal);
    if (page.kind === "moved") return page;
    // After an abort the engine may have changed the address sets under the source.
    signal.throwIfAborted();

    const range = { fromBlock, toBlock: page.toBlock };
    const groups = new Map<Item["subscription"], Item[]>(misses.map(({ want }) => [want.subscription, []]));
    for (const item of page.items) groups.get(item.subscription)?.push(item);
    const drafts: Draft[] = [];
    const shares = misses.map(({ want, ids }) => {
      const items = groups.get(want.subscription) ?? [];
      const sizeBytes = Math.ceil((page.sizeBytes * items.length) / Math.max(1, page.items.length));
      const draft = this.#draft(want, ids, range, { items, sizeBytes });
      if (draft !== undefined) drafts.push(draft);
      return { items: items.filter(this.#countsFor(want)), sizeBytes };
    });
    if (misses.length === 0 && fromBlock <= finalBlock) store.keepEnds(range);
    await recorder.record({ ...range, blocks: page.blocks, drafts }, finalBlock);
    return { kind: "page", toBlock: page.toBlock, blocks: page.blocks, shares };
  }

  /** The items are encoded at once, before a handler can change them. */
  #draft(want: Want, ids: IdSet, range: BlockRange, { items, sizeBytes }: Share): Draft | undefined {
    const { traits, warnOnce } = this.#options;
    const { subscription, stream, roster } = want;
    const askedFrom = Math.max(range.fromBlock, subscription.fromBlock);
    if (askedFrom > range.toBlock) return undefined;
    const isPerAddress = stream.addressing === "each";
    const idOf = ({ payload }: Item): number => (isPerAddress ? roster.idOf(traits.addressOf(payload)) : 0);
    try {
      const parts = items.length === 0 ? [] : [encodeRows(items, idOf)];
      const names = { stream: stream.key, title: stream.title, contract: subscription.contract };
      return { ...range, ...names, askedFrom, ids, isPerAddress, count: items.length, sizeBytes, parts };
    } catch (error) {
      // A RangeError is a page too large for one string.
      if (!(error instanceof Unstorable || error instanceof RangeError)) throw error;
      warnOnce(`Some of ${stream.title} cannot be kept in the chain cache: ${error.message}.`);
      return undefined;
    }
  }

  /** Undoes `askedAddresses`: an address counts only from its own block on. */
  #countsFor(want: Want): (item: Pick<Item, "blockNumber" | "payload">) => boolean {
    const { traits } = this.#options;
    const { subscription, addresses, stream } = want;
    const passes = stream.addressing === "joint" ? traits.filterOf(want) : () => true;
    if (subscription.wildcard) return passes;
    return (item) =>
      (addresses.activeFrom(traits.addressOf(item.payload)) ?? Infinity) <= item.blockNumber && passes(item);
  }

  async #load(want: Want, { entry, ids }: Plan["hits"][number], range: BlockRange): Promise<Share | undefined> {
    const { subscription, addresses, roster, stream } = want;
    const fromBlock = Math.max(range.fromBlock, subscription.fromBlock);
    let [lastId, activeFrom] = [-1, Infinity];
    const isOfAddress = ({ id, blockNumber }: Row): boolean => {
      if (id !== lastId)
        activeFrom = (hasId(ids, id) ? addresses.activeFrom(roster.addressOf(id)) : undefined) ?? Infinity;
      lastId = id;
      return activeFrom <= blockNumber;
    };
    const counts = stream.addressing === "each" ? isOfAddress : this.#countsFor(want);
    const isWanted = (row: Row): boolean =>
      row.blockNumber >= fromBlock && row.blockNumber <= range.toBlock && counts(row);
    const rows = await this.#options.store.rows(entry, isWanted);
    if (rows === undefined) return undefined;
    return {
      items: rows.map(({ blockNumber, timestamp, transactionIndex, index, payload }) => {
        return { subscription, blockNumber, timestamp, transactionIndex, index, payload };
      }),
      sizeBytes: (entry.piece.sizeBytes * rows.length) / Math.max(1, entry.piece.count),
    };
  }
}
