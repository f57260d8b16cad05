import type { RpcEndpoint } from "../../model/evm.js";
import type { BlockRef } from "../../model/item.js";
import type { Endpoint } from "../rpc/endpoint.js";
import { Pool } from "../rpc/pool.js";
import { subscribe } from "../rpc/subscribe.js";
import { backoffMs, withScope } from "../rpc/timing.js";
import type { Transport } from "../rpc/transport.js";
import type { Head, Moved, Pace, Page, ReadRequest, Source, SourceStatus, SourceTools } from "../source.js";
import { canonicalAddress } from "./address.js";
import { blockRefOf } from "./answers.js";
import type { Codec } from "./event-decoder.js";
import { NeedsAddresses } from "./fetch-logs.js";
import { fetchHeaders } from "./headers.js";
import { Heads } from "./heads.js";
import { inspectNode } from "./inspect-node.js";
import { LogLimits } from "./log-limits.js";
import { Pacer } from "./pacer.js";
import { MisplacedLog } from "./page-blocks.js";
import { Disagreement, type NodeAccess, type ReadContext } from "./read-context.js";
import { readPage } from "./read-page.js";
import { createTargeting } from "./selection.js";
import { Undecodable } from "./undecodable.js";

export type EvmSourceOptions = SourceTools & {
  readonly chainId: number;
  /** At least one. */
  readonly endpoints: readonly RpcEndpoint[];
  readonly transport: Transport;
  readonly codec: Codec;
};

const FAR_BEHIND_BLOCKS = 1_000;
const REREAD_MS = 25;
const STALLED_AFTER_REREADS = 4;
/** The same misplaced log in this many reads running is how the chain numbers its transactions. */
const REREADS_TO_BELIEVE = 3;

/** An EVM chain over JSON-RPC. */
export class EvmSource implements Source, NodeAccess {
  readonly canonicalAddress = canonicalAddress;

  readonly #options: EvmSourceOptions;
  readonly #pool: Pool<RpcEndpoint>;
  readonly #heads: Heads;
  readonly #pacer: Pacer;
  readonly #targetsOf: ReturnType<typeof createTargeting>;
  readonly #undecodable: Undecodable;
  readonly #limits = new Map<Endpoint, LogLimits>();
  readonly #withoutBlockReceipts = new Set<Endpoint>();
  readonly #stalls = new Map<object, string>();
  #lastEndpoint: Endpoint<RpcEndpoint> | undefined;
  #checksPlaces = true;
  #isSubscribed = false;

  constructor(options: EvmSourceOptions) {
    this.#options = options;
    this.#pool = new Pool({ ...options, inspect: (session) => inspectNode(options.chainId, session) });
    this.#heads = new Heads(this.#pool, options);
    this.#pacer = new Pacer(this.#pool.preferred({ live: false })?.settings.initialSpanBlocks);
    this.#undecodable = new Undecodable(options.chainId, options.logger);
    this.#targetsOf = createTargeting(options.codec);
  }

  connect(signal: AbortSignal): Promise<Head> {
    return this.#scoped(signal, (scope) => {
      this.#pool.inspectAll();
      return this.#heads.refresh(scope);
    });
  }

  nextHead(known: Head, signal: AbortSignal): Promise<Head> {
    if (!this.#isSubscribed) {
      this.#isSubscribed = true;
      const call = { method: "eth_subscribe", params: ["newHeads"] };
      const options = { ...this.#options, call, onNotice: () => this.#heads.nudge() };
      for (const endpoint of this.#pool.endpoints) void subscribe(endpoint, options, this.#pool.closed);
    }
    return this.#scoped(signal, (scope) => this.#heads.next(known, scope));
  }

  async read(request: ReadRequest, signal: AbortSignal): Promise<Page | Moved> {
    const { fromBlock, finalBlock, selection } = request;
    const { codec } = this.#options;
    const targets = this.#targetsOf(selection);
    const behind = this.#heads.number - request.toBlock;
    if (behind > FAR_BEHIND_BLOCKS) this.#heads.relax();
    const live = fromBlock > finalBlock || behind <= 0;
    let avoid: Endpoint[] | undefined;

    return this.#untilAgreed(signal, async (scope, isFirstTry) => {
      // The engine may know of a higher head than this source does, from before a restart.
      const head = isFirstTry && behind >= 0 ? this.#heads.number : (await this.#heads.refresh(scope)).number;
      if (head < fromBlock) return { kind: "moved" };
      const context = this.#context({ live, avoid, signal: scope });
      const { toBlock, items, blocks, sizeBytes, undecodable, mostLogs, weight } = await readPage(context, {
        fromBlock,
        toBlock: Math.min(request.toBlock, head),
        finalBlock,
        targets,
        codec,
        checksPlaces: this.#checksPlaces,
        onLogsFrom: (endpoint) => (avoid = endpoint && [endpoint]),
      });
      this.#lastEndpoint = this.#pool.preferred({ live, blocks: { fromBlock: toBlock + 1, toBlock: toBlock + 1 } });
      this.#pacer.observe({ fromBlock, toBlock }, mostLogs, weight);
      if (live) this.#heads.remember(blocks);
      this.#undecodable.report(undecodable);
      return { kind: "page", toBlock, items, blocks, sizeBytes };
    });
  }

  blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]> {
    return this.#untilAgreed(signal, async (scope, isFirstTry) => {
      const isKnown = isFirstTry && numbers.every((number) => number <= this.#heads.number);
      const head = isKnown ? this.#heads.number : (await this.#heads.refresh(scope)).number;
      const heights = [...new Set(numbers)].filter((number) => number >= 0 && number <= head).sort((a, b) => a - b);
      const blocks = (await fetchHeaders(this.#context({ live: true, signal: scope }), heights)).map(blockRefOf);
      this.#heads.remember(blocks);
      const byNumber = new Map(blocks.map((block) => [block.number, block]));
      return numbers.map((number) => byNumber.get(number));
    });
  }

  withNode<T>(signal: AbortSignal, work: (context: ReadContext, isFirstTry: boolean) => Promise<T>): Promise<T> {
    return this.#untilAgreed(signal, (scope, isFirstTry) =>
      work(this.#context({ live: false, signal: scope }), isFirstTry),
    );
  }

  pace(): Pace {
    const endpoint = this.#lastEndpoint ?? this.#pool.preferred({ live: false });
    if (endpoint === undefined) return { spanBlocks: 1, concurrency: 1 };
    return this.#pacer.pace(this.#limitsOf(endpoint), endpoint.throttle.limit);
  }

  status(): SourceStatus {
    return {
      waitingFor: this.#pool.waitingFor ?? this.#stalls.values().next().value,
      requests: this.#pool.requests,
      undecodable: this.#undecodable.count,
    };
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  #scoped<T>(signal: AbortSignal, work: (scope: AbortSignal) => Promise<T>): Promise<T> {
    return withScope([signal, this.#pool.closed], work);
  }

  /** Repeats the work until the answers that it gathers fit together. */
  async #untilAgreed<T>(
    signal: AbortSignal,
    work: (scope: AbortSignal, isFirstTry: boolean) => Promise<T>,
  ): Promise<T> {
    const { chainId, clock, logger } = this.#options;
    const causes: string[] = [];
    try {
      for (;;) {
        try {
          return await this.#scoped(signal, (scope) => work(scope, causes.length === 0));
        } catch (error) {
          if (error instanceof NeedsAddresses) continue;
          if (!(error instanceof Disagreement)) throw error;
          const repeats = causes.length - causes.findLastIndex((cause) => cause !== error.message);
          causes.push(error.message);
          if (error instanceof MisplacedLog && repeats >= REREADS_TO_BELIEVE) this.#checksPlaces = false;
          const hosts = this.#pool.endpoints.map(({ host }) => host).join(", ");
          const sentence = `The answers of ${hosts} do not fit together: ${error.message}.`;
          if (causes.length >= STALLED_AFTER_REREADS) this.#stalls.set(causes, sentence);
          logger[causes.length === STALLED_AFTER_REREADS ? "warn" : "debug"](`Chain ${chainId}: ${sentence}`);
          await this.#scoped(signal, (scope) => clock.sleep(backoffMs(clock, causes.length, REREAD_MS), scope));
        }
      }
    } finally {
      this.#stalls.delete(causes);
    }
  }

  #context(need: ReadContext["need"]): ReadContext {
    const { chainId, clock, logger } = this.#options;
    return {
      chainId,
      clock,
      logger,
      need,
      needsAddress: [...this.#limits.values()].some((limits) => limits.needsAddress),
      pool: this.#pool,
      heads: this.#heads,
      limitsOf: (endpoint) => this.#limitsOf(endpoint),
      withoutBlockReceipts: this.#withoutBlockReceipts,
    };
  }

  #limitsOf(endpoint: Endpoint<RpcEndpoint>): LogLimits {
    const limits = this.#limits.get(endpoint) ?? new LogLimits(endpoint.settings, this.#options.clock);
    this.#limits.set(endpoint, limits);
    return limits;
  }
}
