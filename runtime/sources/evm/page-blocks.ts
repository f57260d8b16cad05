import type { BlockRange } from "../../model/item.js";
import type { Header, Log } from "./answers.js";
import { fetchHeaders } from "./headers.js";
import { Disagreement, type ReadContext } from "./read-context.js";

/** A log whose transaction is at another place in its block. On Cronos that is no error, and never changes. */
export class MisplacedLog extends Disagreement {}

/** The headers that one page has seen. They and its logs must all be of one version of the chain. */
export class PageBlocks {
  readonly #context: ReadContext;
  readonly #headers = new Map<number, Header>();
  readonly #nullRounds = new Set<number>();

  constructor(context: ReadContext) {
    this.#context = context;
  }

  get(number: number): Header | undefined {
    return this.#headers.get(number);
  }

  get ascending(): Header[] {
    return [...this.#headers.values()].sort((a, b) => a.number - b.number);
  }

  add(headers: readonly Header[]): void {
    for (const header of headers) {
      if ((this.get(header.number) ?? header).hash !== header.hash) {
        throw new Disagreement(`there are two versions of block ${header.number}`);
      }
      this.#headers.set(header.number, header);
    }
  }

  /** Fetches those of the ascending heights that it does not have. */
  async load(numbers: readonly number[]): Promise<void> {
    const missing = numbers.filter((number) => !this.#headers.has(number) && !this.#nullRounds.has(number));
    this.add(await fetchHeaders(this.#context, missing));
    for (const number of missing) if (!this.#headers.has(number)) this.#nullRounds.add(number);
  }

  /** Fetches the range's first and last blocks, stepping inwards over null rounds. */
  async loadEnds({ fromBlock, toBlock }: BlockRange): Promise<void> {
    for (let [low, high] = [fromBlock, toBlock]; low <= high;) {
      await this.load(low < high ? [low, high] : [low]);
      if (this.#headers.has(low) && this.#headers.has(high)) return;
      if (!this.#headers.has(low)) low++;
      if (!this.#headers.has(high)) high--;
    }
  }

  checkLinks(): void {
    for (const { number, parentHash } of this.#headers.values()) {
      let below = number - 1;
      while (this.#nullRounds.has(below)) below--;
      if ((this.get(below)?.hash ?? parentHash) !== parentHash) {
        throw new Disagreement(`block ${number} is not a child of block ${below}`);
      }
    }
  }

  /** Takes logs in chain order. */
  checkLogs(logs: readonly Log[], checksPlaces: boolean): void {
    let number = -1;
    let hash = "";
    let transactions: readonly string[] | undefined;
    for (const log of logs) {
      if (log.blockNumber !== number) {
        number = log.blockNumber;
        const header = this.get(number);
        hash = header?.hash ?? (this.#nullRounds.has(number) ? "" : log.blockHash);
        transactions = header && checksPlaces ? header.transactionHashes : undefined;
      }
      if (log.blockHash !== hash) throw new Disagreement(`the logs of block ${number} are from another fork`);
      if (transactions === undefined || transactions[log.transactionIndex] === log.transactionHash) continue;
      if (transactions.includes(log.transactionHash)) {
        throw new MisplacedLog(`transaction ${log.transactionHash} is not where its log says in block ${number}`);
      }
    }
  }
}
