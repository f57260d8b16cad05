import type { BlockRange } from "../../model/item.js";
import type { AddressSet, Selected } from "../source.js";
import type { Entry } from "./catalog.js";
import { hasId, type IdSet, idsIn, intersect, isWithin, subtract } from "./id-set.js";
import type { Roster } from "./rosters.js";
import type { Stream } from "./streams.js";

/** One subscription of a request, in the cache's terms. */
export type Want = Selected & { readonly stream: Stream; readonly roster: Roster; readonly ids: IdSet };

export type Plan = {
  readonly want: Want;
  /** The pieces to read, each with the addresses to take from it. */
  readonly hits: readonly { readonly entry: Entry; readonly ids: IdSet }[];
  /** The addresses to ask the node for. Undefined if it need not be asked. */
  readonly missing: IdSet | undefined;
};

/** Shares a want out among pieces that all have the whole range. */
export function planRead(want: Want, { fromBlock, toBlock }: BlockRange, entries: readonly Entry[]): Plan {
  const { subscription, addresses, roster, stream } = want;
  const firstBlock = Math.max(fromBlock, subscription.fromBlock);
  if (firstBlock > toBlock) return { want, hits: [], missing: undefined };
  const usable = entries.filter(({ piece }) => piece.askedFrom <= firstBlock);
  const counts = (id: number): boolean => (addresses.activeFrom(roster.addressOf(id)) ?? Infinity) <= toBlock;
  const anyCounts = (ids: IdSet): boolean => {
    for (const id of idsIn(ids)) if (counts(id)) return true;
    return false;
  };

  if (stream.addressing !== "each") {
    const entry = usable.find(({ piece }) => !anyCounts(subtract(want.ids, piece.ids)));
    return entry
      ? { want, hits: [{ entry, ids: want.ids }], missing: undefined }
      : { want, hits: [], missing: want.ids };
  }
  const hits = [];
  let left = want.ids;
  for (const entry of usable) {
    const ids = intersect(left, entry.piece.ids);
    if (ids.length > 0) hits.push({ entry, ids });
    left = subtract(left, ids);
  }
  return { want, hits, missing: anyCounts(left) ? left : undefined };
}

/**
 * The addresses as the node is asked for them: all from the range's start, so that a piece is complete for its
 * addresses whichever block a later run counts them from.
 */
export function askedAddresses({ addresses, roster, ids: all }: Want, ids: IdSet): AddressSet {
  const isAll = isWithin(all, ids);
  return {
    size: ids.reduce((sum, [start, end]) => sum + end - start, 0),
    activeFrom: (address) =>
      addresses.activeFrom(address) !== undefined && (isAll || hasId(ids, roster.idOf(address))) ? 0 : undefined,
    *[Symbol.iterator]() {
      for (const id of idsIn(ids)) yield roster.addressOf(id);
    },
  };
}
