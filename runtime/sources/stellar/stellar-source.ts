import { SluiceError } from "../../model/errors.js";
import type { BlockRange, BlockRef } from "../../model/item.js";
import { FinalHeads, type Sighting } from "../final-heads.js";
import type { Pool } from "../rpc/pool.js";
import { withScope } from "../rpc/timing.js";
import type { Transport } from "../rpc/transport.js";
import type { Head, Pace, Page, ReadRequest, Source, SourceStatus, SourceTools } from "../source.js";
import { needsEveryLedger, PageReader, type ReadTools } from "./read-page.js";
import { Horizon } from "./services/horizon.js";
import { LedgerSupply } from "./services/ledger-supply.js";
import { StellarRpc } from "./services/rpc.js";
import { Dropped } from "./services/service.js";
import { type StellarChain, type StellarTrigger, type Wishes, wishesOf } from "./settings.js";
import { contractAddress } from "./strkey.js";
import { movementReader } from "./token.js";
import type { Codec } from "./xdr/codec.js";
import { sha256 } from "./xdr/parts.js";

export type StellarTools = SourceTools & { readonly transport: Transport; readonly codec: Codec };

const CONCURRENCY = 8;
/** The most ledgers that one call of `getEvents` searches. */
const MAX_SEARCH_SPAN = 10_000;
const FIRST_SEARCH_SPAN = 100;
const SEARCH_GROWTH = 8;
/** A ledger closes every five seconds. Horizon allows one request a second in all. */
const POLL_MS = { rpc: 1_000, horizon: 2_500 };

/** Stellar through RPC, Horizon or both. A closed ledger is final. */
export class StellarSource implements Source<StellarTrigger> {
  readonly #tools: ReadTools & StellarTools;
  readonly #heads: FinalHeads;
  readonly #pools: readonly Pick<Pool, "requests" | "waitingFor" | "close">[];
  readonly #misfits = new Set<string>();
  #undecodable = 0;
  /** A read has needed Horizon, so the head is not to run ahead of it. */
  #followsHorizon = false;
  #horizonHead: Sighting | undefined;
  #isDense = false;
  #searchSpan = FIRST_SEARCH_SPAN;
  /** RPC can search no earlier ledger. With a data lake, it can still give them whole. */
  #searchableFrom = 1;

  constructor({ id: chainId, source }: StellarChain, given: StellarTools) {
    const { own: settings, endpoints } = source;
    const networkId = sha256(Buffer.from(settings.passphrase));
    const tools = { ...given, chainId, networkId, passphrase: settings.passphrase };
    const rpc = endpoints.length > 0 ? new StellarRpc(endpoints, tools) : undefined;
    const horizon = settings.horizon.length > 0 ? new Horizon(settings.horizon, tools) : undefined;
    this.#pools = [rpc, horizon].flatMap((one) => one?.service.pool ?? []);
    this.#tools = {
      ...tools,
      settings,
      rpc,
      horizon,
      supply: new LedgerSupply(rpc, horizon),
      readMovement: movementReader(networkId),
      onMisfit: (handler, ledger) => this.#noteMisfit(handler, ledger),
    };
    const [first] = rpc ? endpoints : settings.horizon;
    this.#heads = new FinalHeads({
      clock: given.clock,
      pollMs: first?.pollingIntervalMs ?? POLL_MS[rpc ? "rpc" : "horizon"],
      quietAfterMs: first?.stallTimeoutMs,
      sight: (signal, isQuiet) => this.#sight(signal, isQuiet),
    });
  }

  connect(signal: AbortSignal): Promise<Head> {
    const { rpc, horizon } = this.#tools;
    (rpc ?? horizon)?.service.pool.inspectAll();
    return this.#heads.refresh(signal);
  }

  nextHead(known: Head, signal: AbortSignal): Promise<Head> {
    return this.#heads.next(known, signal);
  }

  async read(request: ReadRequest<StellarTrigger>, outer: AbortSignal): Promise<Page> {
    const wishes = wishesOf(request.selection);
    this.#requireServices(wishes);
    const isDense = needsEveryLedger(wishes);
    this.#isDense ||= isDense;
    return withScope([outer], async (signal) => {
      const range = { fromBlock: request.fromBlock, toBlock: await this.#reach(request, wishes, signal) };
      const reader = new PageReader(wishes, this.#tools, signal);
      // The first and the last ledger are read in any case.
      const isSearched = !isDense && range.fromBlock >= this.#searchableFrom && range.toBlock - range.fromBlock > 1;
      return (isSearched ? await this.#search(reader, range, wishes) : undefined) ?? reader.dense(range);
    });
  }

  blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]> {
    const exists = (number: number): boolean => number >= 1 && number <= this.#heads.number;
    return Promise.all(numbers.map((number) => (exists(number) ? this.#tools.supply.ref(number, signal) : undefined)));
  }

  pace(fromBlock: number): Pace {
    const isDense = this.#isDense || fromBlock < this.#searchableFrom;
    return { spanBlocks: isDense ? this.#tools.supply.span : this.#searchSpan, concurrency: CONCURRENCY };
  }

  canonicalAddress(address: string): string {
    return contractAddress(address);
  }

  status(): SourceStatus {
    return {
      waitingFor: this.#pools.find((pool) => pool.waitingFor !== undefined)?.waitingFor,
      requests: new Map(this.#pools.flatMap(({ requests }) => [...requests])),
      undecodable: this.#undecodable,
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.#pools.map((pool) => pool.close()));
  }

  /** Undefined if RPC can no longer search the range. */
  async #search(reader: PageReader, range: BlockRange, wishes: Wishes): Promise<Page | undefined> {
    try {
      const { page, load } = await reader.sparse(range);
      const covered = page.toBlock - range.fromBlock + 1;
      const isCut = page.toBlock < range.toBlock;
      const next = isCut ? covered : Math.max(this.#searchSpan, covered * Math.min(SEARCH_GROWTH, 0.75 / load));
      this.#searchSpan = Math.min(MAX_SEARCH_SPAN, Math.ceil(next));
      return page;
    } catch (error) {
      if (!(error instanceof Dropped) || wishes.event.length === 0) throw error;
      this.#searchableFrom = Math.max(this.#searchableFrom, error.oldest);
      return undefined;
    }
  }

  /** The two services lag differently, and a page ends where the slower one does. */
  async #reach(range: BlockRange, wishes: Wishes, signal: AbortSignal): Promise<number> {
    const { horizon } = this.#tools;
    const toBlock = Math.min(range.toBlock, range.fromBlock + MAX_SEARCH_SPAN - 1);
    if (horizon === undefined || wishes.effect.length === 0) return toBlock;
    this.#followsHorizon = true;
    return horizon.reach({ ...range, toBlock }, signal);
  }

  async #sight(signal: AbortSignal, isQuiet: boolean): Promise<Sighting> {
    const { rpc, horizon } = this.#tools;
    const seen = await rpc?.latest(signal, isQuiet);
    if (seen !== undefined && (horizon === undefined || !this.#followsHorizon)) return seen;
    // Horizon is asked only while RPC is ahead of it.
    const known = this.#horizonHead;
    const other = seen && known && known.number >= seen.number ? known : await horizon?.latest(signal, isQuiet);
    if (other === undefined) throw new Error("The chain has neither RPC nor Horizon.");
    this.#horizonHead = other;
    return seen !== undefined && seen.number < other.number ? seen : other;
  }

  #requireServices({ event, effect }: Wishes): void {
    const { chainId, rpc, horizon } = this.#tools;
    const lack = (what: string, service: string, key: string): SluiceError =>
      new SluiceError(`Chain ${chainId} has a handler of ${what}, which only ${service} has, and no ${service} URL.`, {
        hint: `Give the chain "${key}" in the config, or set ENVIO_${key.toUpperCase()}_URL_${chainId}.`,
      });
    if (event.length > 0 && rpc === undefined) throw lack("events", "RPC", "rpc");
    if (effect.length > 0 && horizon === undefined) throw lack("effects", "Horizon", "horizon");
  }

  #noteMisfit(handler: string, ledger: number): void {
    const { logger, chainId } = this.#tools;
    this.#undecodable++;
    if (this.#misfits.has(handler)) return;
    this.#misfits.add(handler);
    logger.warn(
      `Chain ${chainId}: a ${handler} in ledger ${ledger} does not fit the contract's spec. Such are left out.`,
    );
  }
}
