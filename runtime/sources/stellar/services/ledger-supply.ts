import type { BlockRange, BlockRef } from "../../../model/item.js";
import type { WholeLedger } from "../xdr/ledgers.js";
import type { Horizon } from "./horizon.js";
import type { StellarRpc } from "./rpc.js";
import { Dropped } from "./service.js";

/** How much of a ledger is needed. Only RPC has events. */
export type Depth = "header" | "transactions" | "events";

/** About how much XDR one read should bring. */
export const PAGE_BYTES = 4 * 2 ** 20;
const MAX_SPAN = 200;
const REMEMBERED_REFS = 256;

export function refOf({ ledger }: WholeLedger): BlockRef {
  return { number: ledger.sequence, hash: ledger.hash, parentHash: ledger.previousHash, timestamp: ledger.timestamp };
}

/** Whole ledgers: from RPC, which takes far fewer requests, and from Horizon where there is no RPC or it has dropped them. */
export class LedgerSupply {
  readonly #rpc: StellarRpc | undefined;
  readonly #horizon: Horizon | undefined;
  readonly #refs = new Map<number, BlockRef>();
  #dropped: Dropped | undefined;
  /** A ledger of the public network, until some have been seen. */
  #ledgerBytes = 2 ** 20;

  constructor(rpc: StellarRpc | undefined, horizon: Horizon | undefined) {
    this.#rpc = rpc;
    this.#horizon = horizon;
  }

  /** How many ledgers make a page. */
  get span(): number {
    return Math.max(1, Math.min(MAX_SPAN, Math.floor(PAGE_BYTES / this.#ledgerBytes)));
  }

  /** At least the range's first ledger. */
  async some(range: BlockRange, depth: Depth, signal: AbortSignal): Promise<WholeLedger[]> {
    const ledgers = await this.#fetch(range, depth, signal);
    const mean = ledgers.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0) / ledgers.length;
    // Pages shrink at once, and grow by steps. A header alone says nothing of its ledger's size.
    const isSample = depth !== "header" || range.toBlock > range.fromBlock;
    if (isSample) this.#ledgerBytes = Math.max(mean, this.#ledgerBytes / 4);
    for (const ledger of ledgers.slice(-1)) this.#refs.set(ledger.link.sequence, refOf(ledger));
    for (const oldest of this.#refs.keys()) if (this.#refs.size > REMEMBERED_REFS) this.#refs.delete(oldest);
    return ledgers;
  }

  /** These ledgers, which are ascending. Neighbours come in one request. */
  async at(sequences: readonly number[], depth: Depth, signal: AbortSignal): Promise<WholeLedger[]> {
    const runs: { fromBlock: number; toBlock: number }[] = [];
    for (const sequence of sequences) {
      const run = runs.at(-1);
      if (run?.toBlock === sequence - 1) run.toBlock = sequence;
      else runs.push({ fromBlock: sequence, toBlock: sequence });
    }
    const readRun = async ({ fromBlock, toBlock }: BlockRange): Promise<WholeLedger[]> => {
      const ledgers: WholeLedger[] = [];
      while (fromBlock + ledgers.length <= toBlock) {
        ledgers.push(...(await this.some({ fromBlock: fromBlock + ledgers.length, toBlock }, depth, signal)));
      }
      return ledgers;
    };
    return (await Promise.all(runs.map(readRun))).flat();
  }

  async ref(sequence: number, signal: AbortSignal): Promise<BlockRef | undefined> {
    return this.#refs.get(sequence) ?? (await this.at([sequence], "header", signal)).map(refOf)[0];
  }

  async #fetch(range: BlockRange, depth: Depth, signal: AbortSignal): Promise<WholeLedger[]> {
    const { fromBlock } = range;
    const [rpc, horizon] = [this.#rpc, depth === "events" ? undefined : this.#horizon];
    const mayHave = fromBlock >= (this.#dropped?.oldest ?? 0) && rpc?.service.covers(fromBlock);
    if (rpc !== undefined && (mayHave || horizon === undefined)) {
      try {
        return await rpc.ledgers(range, signal);
      } catch (error) {
        if (!(error instanceof Dropped) || horizon === undefined) throw error;
        this.#dropped = error;
      }
    }
    if (horizon === undefined) throw new Error("No service can give these ledgers.");
    return horizon.ledgers(range, depth !== "header", signal);
  }
}
