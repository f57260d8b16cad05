import { once, EventEmitter } from "node:events";
import type { BlockRef, Item } from "../../runtime/model/item.js";
import type { Head, Page, Moved, ReadRequest, Source } from "../../runtime/sources/source.js";

export type Log = { address: string; event: string; [param: string]: unknown };

type Block = BlockRef & { logs: Log[]; isNull?: true };

/** A chain that a test writes block by block, as its own source. */
export class ScriptedChain implements Source {
  readonly id: number;
  readonly reads: ReadRequest[] = [];
  spanBlocks = 10;
  itemBytes = 100;
  /** While set, no call is answered. */
  isDown = false;
  /** Runs after a read has been answered, and before the engine has the answer. */
  afterRead: (request: ReadRequest) => void = () => {};
  readonly #blocks: Block[] = [];
  readonly #changes = new EventEmitter().setMaxListeners(0);
  #made = 0;

  constructor(id = 1) {
    this.id = id;
    this.mine();
  }

  get height(): number {
    return this.#blocks.length - 1;
  }

  mine(logs: Log[] = [], timestamp = (this.#blocks.at(-1)?.timestamp ?? 0) + 10): void {
    const parentHash = this.#blocks.at(-1)?.hash ?? "";
    this.#blocks.push({ number: this.#blocks.length, hash: `hash${this.#made++}`, parentHash, timestamp, logs });
    this.#changes.emit("change");
  }

  /** A height with no block. It passes its parent's hash on to the next. */
  mineNullRound(): void {
    this.#blocks.push({ ...this.#blocks.at(-1)!, number: this.#blocks.length, logs: [], isNull: true });
  }

  mineEmpty(count: number): void {
    for (let i = 0; i < count; i++) this.mine();
  }

  /** Drops all after this block. */
  forkAfter(ancestor: number): void {
    this.#blocks.length = ancestor + 1;
  }

  recover(): void {
    this.isDown = false;
    this.#changes.emit("change");
  }

  connect(signal: AbortSignal): Promise<Head> {
    return this.nextHead(undefined, signal);
  }

  async nextHead(known: Head | undefined, signal: AbortSignal): Promise<Head> {
    await this.#until(() => this.#blocks.at(-1)!.hash !== known?.hash, signal);
    return { ...this.#blocks.at(-1)!, finalizedBlock: undefined };
  }

  async blocks(numbers: readonly number[], signal: AbortSignal) {
    await this.#until(() => true, signal);
    return numbers.map((number) => (this.#blocks[number]?.isNull ? undefined : this.#blocks[number]));
  }

  async read(request: ReadRequest, signal: AbortSignal): Promise<Page | Moved> {
    await this.#until(() => true, signal);
    this.reads.push(request);
    const range = this.#blocks.slice(request.fromBlock, request.toBlock + 1);
    if (range.length === 0) return { kind: "moved" };
    const items = range.flatMap(({ number, timestamp, logs }) =>
      logs.flatMap((log, index) =>
        request.selection.flatMap(({ subscription, addresses }): Item[] => {
          const isOwn = subscription.wildcard || (addresses.activeFrom(log.address) ?? Infinity) <= number;
          if (!isOwn || log.event !== subscription.trigger.name || number < subscription.fromBlock) return [];
          return [{ subscription, blockNumber: number, timestamp, transactionIndex: 0, index, payload: log }];
        }),
      ),
    );
    const isFinal = request.toBlock <= request.finalBlock;
    const blocks = range
      .filter(({ isNull }) => !isNull)
      .filter((_, i, all) => !isFinal || i === 0 || i === all.length - 1);
    this.afterRead(request);
    return { kind: "page", toBlock: range.at(-1)!.number, items, blocks, sizeBytes: items.length * this.itemBytes };
  }

  pace = () => ({ spanBlocks: this.spanBlocks, concurrency: 3 });
  canonicalAddress = (address: string) => address;
  status = () => ({ waitingFor: this.isDown ? "It is down." : undefined, requests: new Map(), undecodable: 0 });
  close = async () => {};

  async #until(condition: () => boolean, signal: AbortSignal): Promise<void> {
    await new Promise(setImmediate);
    while (this.isDown || !condition()) await once(this.#changes, "change", { signal });
  }
}
