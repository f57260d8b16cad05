import type { Chain } from "../../model/project.js";
import type { Head } from "../../sources/source.js";
import type { StoredChain } from "../../store/store.js";
import { AddressBook } from "./address-book.js";
import { BlockQueue } from "./block-queue.js";
import { BlockWindow } from "./block-window.js";

/** What has been read of one chain. */
export class FeedState {
  readonly book: AddressBook;
  readonly window: BlockWindow;
  readonly queue = new BlockQueue();
  head: Head | undefined;
  /** The head has moved while we watched. The first one may only be a lagging node's. */
  isHeadLive = false;
  /** Everything up to here is in the queue, or has left it. */
  fetchedBlock: number;
  /** Everything up to here has been read, and was seen on the chain when it was already final. */
  settledBlock: number;
  /** The latest block that was the last one to be had when it was asked for. */
  caughtUpBlock: number | undefined;
  /** While the start block is still to come: the times of the chain's last block and of its last final one. */
  timesBeforeStart: { readonly latest?: number; readonly settled?: number } = {};
  /** Set at a fork: the last block that is still on the chain. Reading has stopped. */
  forkAncestor: number | undefined;
  /** Why reading cannot go on although the node answers. */
  stall: string | undefined;
  readonly #endBlock: number;

  constructor(chain: Chain, { progress, blocks, registrations }: StoredChain) {
    this.book = new AddressBook(chain, registrations);
    this.window = new BlockWindow(blocks);
    this.fetchedBlock = progress.progressBlock;
    this.settledBlock = progress.settledBlock;
    this.#endBlock = chain.endBlock ?? Infinity;
  }

  get hasFetchedAll(): boolean {
    return this.fetchedBlock >= this.#endBlock;
  }

  /** Nothing more can come, and nothing can be replaced. */
  get isFinished(): boolean {
    return this.settledBlock >= this.#endBlock;
  }

  /** No block that is still to be read is earlier than this, unless the chain forks. */
  get fetchedTimestamp(): number {
    return this.window.tip?.timestamp ?? this.timesBeforeStart.latest ?? -Infinity;
  }

  /** No block above the settled one is earlier than this, on any fork. */
  get settledTimestamp(): number {
    return this.window.atOrBelow(this.settledBlock)?.timestamp ?? this.timesBeforeStart.settled ?? -Infinity;
  }

  /** Forgets all above this block, which must not be in the queue. */
  rewind(toBlock: number): void {
    this.queue.clear();
    this.book.rewind(toBlock);
    this.window.rewind(toBlock);
    this.fetchedBlock = toBlock;
    this.settledBlock = Math.min(this.settledBlock, toBlock);
    this.forkAncestor = this.caughtUpBlock = this.stall = undefined;
  }
}
