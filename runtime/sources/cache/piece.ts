import type { BlockRange } from "../../model/item.js";
import { type IdSet, intersect, isWithin, unite } from "./id-set.js";

/** All the items of one stream in a range of blocks, for some addresses. */
export type Piece = BlockRange & {
  /** The key of the stream: of everything that was asked, except for the blocks and the addresses. */
  readonly stream: string;
  /** `Contract.Event`, for people. */
  readonly title: string;
  /** Nothing was asked for below this block. It is above `fromBlock` only where a subscription starts in the range. */
  readonly askedFrom: number;
  /** The addresses that were asked for, by their places in the contract's roster. */
  readonly ids: IdSet;
  /** Each item belongs to one address, so pieces for different addresses add up. */
  readonly isPerAddress: boolean;
  readonly count: number;
  /** What the items hold in memory. */
  readonly sizeBytes: number;
};

/** A piece on its way to the disk. Each part is the JSON of one page's rows. */
export type Draft = Piece & {
  readonly contract: string;
  readonly parts: readonly string[];
  /** It has rows above `toBlock`, which may be of a lost fork. No later piece can be joined to it. */
  readonly isCut?: boolean;
};

/** Neighbours are joined up to this size: far below a full page, since a piece is decoded as a whole. */
const MAX_JOINED_BYTES = 2 ** 20;

export function lengthOf(drafts: readonly Draft[]): number {
  return drafts.reduce((sum, { parts }) => parts.reduce((length, part) => length + part.length, sum + 200), 0);
}

/** Fewer pieces that hold the same: those of one range are joined, and then small neighbours. */
export function joinDrafts(drafts: readonly Draft[]): Draft[] {
  const sorted = drafts.toSorted(
    (a, b) => Number(a.stream > b.stream) - Number(a.stream < b.stream) || a.fromBlock - b.fromBlock,
  );
  return joinWith(joinWith(sorted, joinAddresses), joinRanges);
}

function joinWith(drafts: readonly Draft[], join: (a: Draft, b: Draft) => Draft | undefined): Draft[] {
  const joined: Draft[] = [];
  for (const draft of drafts) {
    const last = joined.at(-1);
    const both = last?.stream === draft.stream ? join(last, draft) : undefined;
    if (both !== undefined) joined.pop();
    joined.push(both ?? draft);
  }
  return joined;
}

function joinAddresses(a: Draft, b: Draft): Draft | undefined {
  if (a.fromBlock !== b.fromBlock || a.toBlock !== b.toBlock || a.askedFrom !== b.askedFrom) return undefined;
  if (isWithin(a.ids, b.ids)) return b;
  if (isWithin(b.ids, a.ids)) return a;
  return a.isPerAddress && intersect(a.ids, b.ids).length === 0 ? sum(a, b) : undefined;
}

function joinRanges(a: Draft, b: Draft): Draft | undefined {
  const follows = !a.isCut && b.fromBlock === a.toBlock + 1 && b.askedFrom === b.fromBlock;
  const fits = a.sizeBytes + b.sizeBytes <= MAX_JOINED_BYTES;
  return follows && fits && isWithin(a.ids, b.ids) && isWithin(b.ids, a.ids) ? sum(a, b) : undefined;
}

function sum(a: Draft, b: Draft): Draft {
  return {
    ...a,
    toBlock: b.toBlock,
    isCut: a.isCut === true || b.isCut === true,
    ids: unite(a.ids, b.ids),
    count: a.count + b.count,
    sizeBytes: a.sizeBytes + b.sizeBytes,
    parts: b.parts.length === 0 ? a.parts : [...a.parts, ...b.parts],
  };
}
