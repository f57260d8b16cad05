import { SluiceError } from "../../model/errors.js";
import type { HyperSyncSettings } from "../../model/evm.js";
import type { BlockRef } from "../../model/item.js";
import { canonicalAddress } from "../evm/address.js";
import { EvmSource, type EvmSourceOptions } from "../evm/evm-source.js";
import { Pacer } from "../evm/pacer.js";
import type { NodeAccess } from "../evm/read-context.js";
import { Undecodable } from "../evm/undecodable.js";
import { isLoopback } from "../rpc/credentials.js";
import { malformed, RpcFailure } from "../rpc/failure.js";
import { withScope } from "../rpc/timing.js";
import type { Head, Moved, Pace, Page, ReadRequest, Source, SourceStatus } from "../source.js";
import { Client } from "./client.js";
import { type Attempt, Failover } from "./failover.js";
import { Reader } from "./reader.js";

/** Here `endpoints` may be empty. */
export type HyperSyncSourceOptions = EvmSourceOptions & { readonly hypersync: HyperSyncSettings };

const FIRST_SPAN = 10_000;
const NO_LIMITS = { logCap: Infinity, advisedSpan: Infinity };
const POLL_MS = 500;
const LOOPBACK_POLL_MS = 100;
/** After this long with no new block, RPC is asked whether the chain has stopped too. */
const QUIET_MS = 20_000;
const SECOND_OPINION_MS = 5_000;
/** This close to the head, a `realtime` endpoint serves the reads: HyperSync may not have those blocks yet. */
const REALTIME_BLOCKS = 200;

/** An EVM chain from HyperSync. RPC endpoints stand in while it fails, and `realtime` ones follow the head. */
export class HyperSyncSource implements Source {
  readonly canonicalAddress = canonicalAddress;

  readonly #options: HyperSyncSourceOptions;
  readonly #client: Client;
  readonly #reader: Reader;
  readonly #failover: Failover;
  readonly #rpc: EvmSource | undefined;
  readonly #realtime: Source | undefined;
  readonly #undecodable: Undecodable;
  readonly #pacer = new Pacer(FIRST_SPAN);
  readonly #closed = new AbortController();
  #isChainChecked = false;
  /** The last head that was reported. */
  #headBlock = -1;
  #rpcHeadBlock = -1;

  constructor(options: HyperSyncSourceOptions) {
    const { chainId, clock, endpoints, hypersync, logger, transport } = options;
    this.#options = options;
    this.#client = new Client(hypersync, clock, transport);
    this.#reader = new Reader(this.#client, options);
    this.#rpc = endpoints.length > 0 ? new EvmSource(options) : undefined;
    this.#realtime = endpoints.some(({ role }) => role === "realtime") ? this.#rpc : undefined;
    this.#failover = new Failover({ chainId, clock, logger, host: this.#client.host, hasRpc: endpoints.length > 0 });
    this.#undecodable = new Undecodable(chainId, logger);
  }

  get node(): NodeAccess | undefined {
    return this.#rpc;
  }

  async connect(signal: AbortSignal): Promise<Head> {
    if (this.#realtime) return this.#report(await this.#realtime.connect(signal));
    const byHyperSync: Attempt<Head> = async (scope) => this.#headAt(await this.#client.height(scope), scope);
    return this.#report(await this.#run(byHyperSync, (rpc, scope) => this.#rpcHead(rpc, scope), signal));
  }

  /** A fork shows once the new branch is the longer one, so a replica that lags is never taken for a fork. */
  async nextHead(known: Head, signal: AbortSignal): Promise<Head> {
    if (this.#realtime) return this.#report(await this.#realtime.nextHead(known, signal));
    const { clock, hypersync } = this.#options;
    const byHyperSync: Attempt<Head> = async (scope) => {
      const height = await this.#client.height(scope);
      if (height < known.number) throw new RpcFailure("behind", `has not reached block ${known.number}`);
      return height === known.number ? known : this.#headAt(height, scope);
    };
    for (let quietSince = clock.now(); ;) {
      await this.#sleep(isLoopback(hypersync.url) ? LOOPBACK_POLL_MS : POLL_MS, signal);
      const head = await this.#run(byHyperSync, (rpc, scope) => this.#rpcHead(rpc, scope), signal);
      if (head.number > known.number) return this.#report(head);
      if (this.#rpc === undefined || clock.now() - quietSince < QUIET_MS) continue;
      await this.#checkForStall(this.#rpc, known, signal);
      quietSince = clock.now();
    }
  }

  read(request: ReadRequest, signal: AbortSignal): Promise<Page | Moved> {
    const { fromBlock, finalBlock } = request;
    if (this.#realtime && fromBlock > Math.min(finalBlock, this.#headBlock - REALTIME_BLOCKS)) {
      return this.#realtime.read(request, signal);
    }
    const byHyperSync: Attempt<Page | Moved> = async (scope) => {
      const { toBlock, items, blocks, sizeBytes, undecodable, logs } = await this.#reader.page(request, scope);
      this.#pacer.observe({ fromBlock, toBlock }, logs, Math.max(logs, items.length));
      this.#undecodable.report(undecodable);
      return { kind: "page", toBlock, items, blocks, sizeBytes };
    };
    const byRpc = async (rpc: Source, scope: AbortSignal): Promise<Page | Moved> => {
      await this.#untilRpcHas(rpc, Math.min(fromBlock, this.#headBlock), scope);
      return rpc.read(request, scope);
    };
    return this.#run(byHyperSync, byRpc, signal);
  }

  blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]> {
    if (this.#realtime) return this.#realtime.blocks(numbers, signal);
    const heights = numbers.filter((number) => number >= 0 && number <= this.#headBlock);
    const byHyperSync: Attempt<(BlockRef | undefined)[]> = async (scope) => {
      const blocks = await this.#reader.headers(heights, scope);
      return numbers.map((number) => blocks.get(number));
    };
    const byRpc = async (rpc: Source, scope: AbortSignal): Promise<(BlockRef | undefined)[]> => {
      await this.#untilRpcHas(rpc, Math.max(...heights), scope);
      return rpc.blocks(numbers, scope);
    };
    return this.#run(byHyperSync, byRpc, signal);
  }

  pace(): Pace {
    if (this.#rpc && this.#failover.outage !== undefined) return this.#rpc.pace();
    return this.#pacer.pace(NO_LIMITS, this.#client.throttle.limit);
  }

  status(): SourceStatus {
    const rpc = this.#rpc?.status();
    const { outage } = this.#failover;
    const isRpcInUse = this.#realtime !== undefined || outage !== undefined;
    return {
      waitingFor: rpc === undefined ? outage : isRpcInUse ? rpc.waitingFor : undefined,
      requests: new Map([...this.#client.requests, ...(rpc?.requests ?? [])]),
      undecodable: this.#undecodable.count + (rpc?.undecodable ?? 0),
    };
  }

  close(): Promise<void> {
    this.#closed.abort();
    // The two share the transport, which the RPC source closes.
    return (this.#rpc ?? this.#options.transport).close();
  }

  #run<T>(
    byHyperSync: Attempt<T>,
    byRpc: (rpc: Source, signal: AbortSignal) => Promise<T>,
    signal: AbortSignal,
  ): Promise<T> {
    const rpc = this.#rpc;
    const checked: Attempt<T> = async (scope) => {
      await this.#checkChain(scope);
      return byHyperSync(scope);
    };
    return this.#failover.run(checked, rpc && ((scope) => byRpc(rpc, scope)), [signal, this.#closed.signal]);
  }

  async #checkChain(signal: AbortSignal): Promise<void> {
    if (this.#isChainChecked) return;
    const { chainId } = this.#options;
    const served = (await this.#client.chainId(signal)) ?? chainId;
    if (served !== chainId) {
      throw new SluiceError(`Chain ${chainId}: HyperSync (${this.#client.host}) serves chain ${served}.`, {
        hint: "Correct the chain's id or its hypersync_config.url.",
      });
    }
    this.#isChainChecked = true;
  }

  async #headAt(number: number, signal: AbortSignal): Promise<Head> {
    const block = (await this.#reader.headers([number], signal)).get(number);
    if (block === undefined) throw malformed("head");
    return { number, hash: block.hash, finalizedBlock: undefined };
  }

  /** Without the node's finalized block, so that finality does not move back when HyperSync returns. */
  async #rpcHead(rpc: Source, signal: AbortSignal): Promise<Head> {
    const head = await rpc.connect(signal);
    this.#rpcHeadBlock = head.number;
    return { ...head, finalizedBlock: undefined };
  }

  /** A node that is behind HyperSync would say that a block is gone, and that reads as a fork. */
  async #untilRpcHas(rpc: Source, block: number, signal: AbortSignal): Promise<void> {
    while (this.#rpcHeadBlock < block && (await this.#rpcHead(rpc, signal)).number < block) {
      await this.#sleep(POLL_MS, signal);
    }
  }

  async #checkForStall(rpc: Source, known: Head, signal: AbortSignal): Promise<void> {
    const head = await withScope([signal], (scope, abort) => {
      this.#sleep(SECOND_OPINION_MS, scope).then(abort, () => {});
      return this.#rpcHead(rpc, scope).catch(() => known);
    });
    if (head.number > known.number + 1) {
      this.#failover.suspend(new RpcFailure("behind", `has stopped at block ${known.number}`));
    }
  }

  #sleep(ms: number, signal: AbortSignal): Promise<void> {
    return withScope([signal, this.#closed.signal], (scope) => this.#options.clock.sleep(ms, scope));
  }

  #report(head: Head): Head {
    this.#headBlock = head.number;
    return head;
  }
}
