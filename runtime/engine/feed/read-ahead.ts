import type { BlockRange } from "../../model/item.js";
import type { Moved, Page, ReadRequest, Selected, Source } from "../../sources/source.js";

/** What may be read at this moment. */
export type Horizon = {
  readonly lastBlock: number;
  readonly finalBlock: number;
  /** What is left of the buffer. */
  readonly freeBytes: number;
  /** How many more items the handlers need soon. */
  readonly wantedItems: number;
};

export type Reading = {
  readonly request: ReadRequest;
  /** The address book's mark when the request was made. */
  readonly mark: number;
  /** The last block that could be read then. */
  readonly lastBlock: number;
  readonly answer: Promise<Page | Moved>;
};

/** Until it is done, `items` is a guess. */
type Segment = Reading & { toBlock: number; sizeBytes: number; items: number; isDone: boolean };

export type ReadAheadPlan = { horizon(): Horizon; select(): Selected[]; mark(): number };

/** Finished reads wait behind a slow one up to this many times the concurrency. */
const WINDOW_FACTOR = 3;
const MAX_REREAD_ITEMS = 1_000;

/** Keeps several reads of one chain in flight, and hands them over in order. */
export class ReadAhead {
  readonly #source: Source;
  readonly #plan: ReadAheadPlan;
  readonly #signal: AbortSignal;
  /** Ascending, with gaps where a source gave less than it was asked for. */
  readonly #segments: Segment[] = [];
  #nextBlock: number;
  #itemsPerBlock = 0;

  constructor(source: Source, plan: ReadAheadPlan, fromBlock: number, signal: AbortSignal) {
    this.#source = source;
    this.#plan = plan;
    this.#nextBlock = fromBlock;
    this.#signal = signal;
  }

  /**
   * The read that starts at the next block, if there is anything to read and room for it. A finished read waits for
   * room too: the events of contracts that were registered since can make it any number of times larger.
   */
  peek(): Reading | undefined {
    const { freeBytes, wantedItems } = this.#plan.horizon();
    if (freeBytes <= 0 || wantedItems <= 0) return undefined;
    if (this.#isOutgrown(this.#segments[0])) this.#segments.shift();
    this.#fill();
    const [first] = this.#segments;
    return first?.request.fromBlock === this.#nextBlock ? first : undefined;
  }

  /** Done with the first read, up to this block. What it held beyond is read again. */
  consume(toBlock: number): void {
    this.#segments.shift();
    this.#nextBlock = toBlock + 1;
  }

  /**
   * A factory's own events are few, so its first reads span many blocks. Once its contracts have shown how dense the
   * chain is, completing such a read would make one huge page. It is better read again, in pieces.
   */
  #isOutgrown(segment: Segment | undefined): boolean {
    if (segment?.isDone !== true || segment.items > MAX_REREAD_ITEMS || segment.mark === this.#plan.mark())
      return false;
    const { fromBlock } = segment.request;
    return segment.toBlock - fromBlock + 1 > 2 * this.#source.pace(fromBlock).spanBlocks;
  }

  /** Starts reads for the earliest blocks that no segment has. */
  #fill(): void {
    if (this.#signal.aborted) return;
    const { lastBlock, finalBlock, freeBytes, wantedItems } = this.#plan.horizon();
    const { concurrency } = this.#source.pace(this.#nextBlock);
    let inFlight = this.#segments.filter((segment) => !segment.isDone).length;
    let [fromBlock, bytes, items] = [this.#nextBlock, 0, 0];
    for (let place = 0; fromBlock <= lastBlock && place < concurrency * WINDOW_FACTOR; place++) {
      if (bytes >= freeBytes || items >= wantedItems) return;
      let segment = this.#segments[place];
      if (segment?.request.fromBlock !== fromBlock) {
        if (place > 0 && inFlight >= concurrency) return;
        const { spanBlocks } = this.#source.pace(fromBlock);
        const ends = [fromBlock + spanBlocks - 1, lastBlock, (segment?.request.fromBlock ?? Infinity) - 1];
        const toBlock = Math.min(...ends, fromBlock <= finalBlock ? finalBlock : Infinity);
        this.#segments.splice(place, 0, (segment = this.#start({ fromBlock, toBlock }, finalBlock, lastBlock)));
        inFlight++;
      }
      bytes += segment.sizeBytes;
      items += segment.items;
      fromBlock = segment.toBlock + 1;
    }
  }

  #start(range: BlockRange, finalBlock: number, lastBlock: number): Segment {
    const mark = this.#plan.mark();
    const request = { ...range, finalBlock, selection: this.#plan.select() };
    const answer = this.#source.read(request, this.#signal);
    const { fromBlock, toBlock } = range;
    const items = this.#itemsPerBlock * (toBlock - fromBlock + 1);
    const segment: Segment = { request, mark, lastBlock, answer, toBlock, sizeBytes: 0, items, isDone: false };
    answer.then(
      (page) => {
        segment.isDone = true;
        if (page.kind === "moved") return;
        segment.toBlock = page.toBlock;
        segment.sizeBytes = page.sizeBytes;
        segment.items = page.items.length;
        this.#itemsPerBlock = segment.items / (page.toBlock - fromBlock + 1);
        this.#fill();
      },
      // The failure is met in its turn, through `answer`, once the blocks before it have been handed over.
      () => (segment.isDone = true),
    );
    return segment;
  }
}
