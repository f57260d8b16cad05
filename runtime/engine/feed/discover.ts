import { isDeepStrictEqual } from "node:util";
import { type BlockRef, compareItems, type Item, type Subscription } from "../../model/item.js";
import type { AddressSet, Page, ReadRequest, Source } from "../../sources/source.js";
import type { Registration } from "../../store/store.js";
import { type AddressBook, addressSet, union } from "./address-book.js";
import type { Reading } from "./read-ahead.js";
import { selectAdded } from "./selection.js";

export type Discovery = {
  readonly source: Source;
  readonly book: AddressBook;
  readonly subscriptions: readonly Subscription[];
  /** Runs the items' contract registrations. */
  readonly register: (items: readonly Item[]) => Promise<Registration[]>;
};

export type CompletePage = { readonly page: Page; readonly registrations: readonly Registration[] };

/**
 * Adds to a page the items of contracts that were registered after it was asked for, or in the page itself, until no
 * new one turns up. The result may end earlier than the page. Undefined if the chain changed on the way.
 */
export async function discover(
  { source, book, subscriptions, register }: Discovery,
  { request, mark }: Reading,
  firstPage: Page,
  signal: AbortSignal,
): Promise<CompletePage | undefined> {
  const found = new Map<string, Registration>();
  let page = firstPage;
  let unseen = page.items;
  let missing = book.addedSince(mark);
  for (;;) {
    for (const registration of await register(unseen)) {
      const { contract, address, blockNumber } = registration;
      const key = `${contract} ${address}`;
      // A child's event, found in a later round, may register an address earlier than its parent's did.
      if (book.has(contract, address) || (found.get(key)?.blockNumber ?? Infinity) <= blockNumber) continue;
      found.set(key, registration);
      missing.push(registration);
    }
    const selection = selectAdded(
      subscriptions,
      (contract) => setOf(missing, contract),
      (contract) => union(book.snapshot(contract), setOf(found.values(), contract)),
    );
    if (selection.length === 0) break;
    const extra = await source.read({ ...request, toBlock: page.toBlock, selection }, signal);
    if (extra.kind === "moved" || !isSameChain(request, page, extra)) return undefined;
    const kept = page.items.filter((item) => item.blockNumber <= extra.toBlock);
    const merged = mergeItems(kept, extra.items);
    const sizeBytes = extra.sizeBytes + (page.sizeBytes * kept.length) / Math.max(1, page.items.length);
    page = { ...extra, items: merged.all, sizeBytes };
    unseen = merged.added;
    missing = [];
  }
  const registrations = [...found.values()].filter(({ blockNumber }) => blockNumber <= page.toBlock);
  return { page, registrations: registrations.sort((a, b) => a.blockNumber - b.blockNumber) };
}

function setOf(registrations: Iterable<Registration>, contract: string): AddressSet {
  const addresses = new Map<string, number>();
  for (const entry of registrations) if (entry.contract === contract) addresses.set(entry.address, entry.blockNumber);
  return addressSet(addresses);
}

function isSameChain({ fromBlock, finalBlock }: ReadRequest, page: Page, extra: Page): boolean {
  const hashes = new Map(page.blocks.map(({ number, hash }) => [number, hash]));
  if (fromBlock <= finalBlock) return extra.blocks.every(({ number, hash }) => (hashes.get(number) ?? hash) === hash);
  const shared = page.blocks.filter(({ number }) => number <= extra.toBlock);
  const isKnown = ({ number, hash }: BlockRef): boolean => hashes.get(number) === hash;
  return shared.length === extra.blocks.length && extra.blocks.every(isKnown);
}

/** Both lists are in order. An item that is in both counts once. */
function mergeItems(known: readonly Item[], others: readonly Item[]): { all: Item[]; added: Item[] } {
  const all: Item[] = [];
  const added: Item[] = [];
  let next = 0;
  for (const [position, other] of others.entries()) {
    let item = known[next];
    for (; item !== undefined && compareItems(item, other) < 0; item = known[++next]) all.push(item);
    if (
      item !== undefined &&
      compareItems(item, other) === 0 &&
      isRepeat(other, twinsOf(other, known, next), twinsOf(other, others, position))
    )
      continue;
    all.push(other);
    added.push(other);
  }
  return { all: all.concat(known.slice(next)), added };
}

/** Some chains give several logs one place. These are the item's contract's, among those around `position`. */
function twinsOf(item: Item, items: readonly Item[], position: number): Item[] {
  const isAtPlace = (one: Item | undefined): boolean => one !== undefined && compareItems(one, item) === 0;
  let [start, end] = [position, position + 1];
  while (isAtPlace(items[start - 1])) start--;
  while (isAtPlace(items[end])) end++;
  const emitterOf = ({ payload }: Item): unknown => Object(payload).srcAddress;
  return items.slice(start, end).filter((one) => emitterOf(one) === emitterOf(item));
}

/** A contract that is read again gives all that it gave before, so contents matter only where it now gives more. */
function isRepeat({ payload }: Item, before: readonly Item[], now: readonly Item[]): boolean {
  return before.length >= now.length || before.some((one) => isDeepStrictEqual(one.payload, payload));
}
