import type { EcosystemTrigger } from "../../model/ecosystem.js";
import { type BlockRef, compareItems } from "../../model/item.js";
import { FinalHeads } from "../final-heads.js";
import { isScheduled } from "../handler-options.js";
import { isLoopback } from "../rpc/credentials.js";
import { withScope } from "../rpc/timing.js";
import type { Transport } from "../rpc/transport.js";
import type { Head, Moved, Pace, Page, ReadRequest, Source, SourceStatus, SourceTools } from "../source.js";
import { StateReads } from "../state-reads.js";
import { canonicalAddress } from "./address.js";
import type { QueryAnswer } from "./answers.js";
import { BlockReading, type Decoders } from "./block-reading.js";
import { type Asking, CometClient, type Query } from "./comet-client.js";
import type { Block } from "./payloads.js";
import { codecsOf } from "./protobuf/codecs.js";
import { type Selects, selectsOf, type Wish } from "./selects.js";
import type { CosmosChain } from "./settings.js";

export type CosmosReader = StateReads<Query, QueryAnswer>;

const PAGE_BYTES = 4 * 2 ** 20;
const FIRST_SPAN = 20;
const MAX_SPAN = 200;
/** A page takes up to three round trips, one after the other. */
const CONCURRENCY = 6;
const POLL_MS = 500;
const LOOPBACK_POLL_MS = 100;

/** A Cosmos SDK chain over CometBFT's JSON-RPC. */
export class CosmosSource implements Source<EcosystemTrigger<Selects>> {
  readonly canonicalAddress = canonicalAddress;
  readonly stateReads: CosmosReader;

  readonly #chain: CosmosChain;
  readonly #tools: SourceTools;
  readonly #client: CometClient;
  readonly #heads: FinalHeads;
  readonly #decoders: Decoders;
  /** The types of which a typed handler has been spared a message. */
  readonly #misfits = new Set<string>();
  #undecodable = 0;
  #blockBytes: number | undefined;

  constructor(chain: CosmosChain, tools: SourceTools & { readonly transport: Transport }) {
    const { clock } = tools;
    const [first] = chain.source.endpoints;
    this.#chain = chain;
    this.#tools = tools;
    this.#decoders = { codecs: codecsOf(chain), encoding: chain.source.own.attributeEncoding };
    this.#client = new CometClient(chain, tools);
    this.#heads = new FinalHeads({
      clock,
      pollMs: first?.pollingIntervalMs ?? (first && isLoopback(first.url) ? LOOPBACK_POLL_MS : POLL_MS),
      quietAfterMs: first?.stallTimeoutMs,
      sight: (signal, isQuiet) => this.#client.status(signal, isQuiet),
    });
    this.stateReads = new StateReads({
      clock,
      fetch: (reads, signal) =>
        this.#asking(reads.at(-1)?.block.number ?? 0, signal, (asking) => this.#client.queries(reads, asking)),
    });
  }

  get reader(): CosmosReader {
    return this.stateReads;
  }

  connect(signal: AbortSignal): Promise<Head> {
    return this.#scoped(signal, (scope) => {
      this.#client.pool.inspectAll();
      return this.#heads.refresh(scope);
    });
  }

  nextHead(known: Head, signal: AbortSignal): Promise<Head> {
    return this.#scoped(signal, (scope) => this.#heads.next(known, scope));
  }

  read(request: ReadRequest<EcosystemTrigger<Selects>>, signal: AbortSignal): Promise<Page | Moved> {
    const { selection, finalBlock } = request;
    return this.#asking(request.toBlock, signal, async (asking) => {
      const toBlock = Math.min(request.toBlock, await this.#headFor(request.toBlock, asking));
      if (toBlock < request.fromBlock) return { kind: "moved" };
      // No chain has a block 0.
      const fromBlock = Math.max(1, request.fromBlock);
      const heights = Array.from({ length: toBlock - fromBlock + 1 }, (_, i) => fromBlock + i);
      const isWanted = (height: number): boolean =>
        height === fromBlock ||
        height === toBlock ||
        height > finalBlock ||
        selection.some((one) => mayHave(one, height));
      const readings = (await this.#client.headers(heights.filter(isWanted), asking)).map(({ block, transactions }) => {
        const reading = new BlockReading(block, selection, this.#decoders);
        reading.transactions ??= transactions;
        return reading;
      });
      // What the first round brings may show that the other part of a block is needed too.
      await this.#fetchLacking(readings, asking);
      await this.#fetchLacking(readings, asking);
      const parts = readings.map((reading) => reading.items());
      this.#noteMisfits(readings, selection);
      if (selection.length > 0 && heights.length > 0) {
        const bytes = readings.reduce((sum, { weightBytes }) => sum + weightBytes, 0) / heights.length;
        this.#blockBytes = (bytes + (this.#blockBytes ?? bytes)) / 2;
      }
      const blocks = readings.map(({ block }) => block);
      return {
        kind: "page",
        toBlock,
        items: parts.flatMap(({ items }) => items).sort(compareItems),
        blocks: await this.#refsOf(blocks, asking),
        sizeBytes: parts.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0),
      };
    });
  }

  blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]> {
    const highest = numbers.reduce((a, b) => Math.max(a, b), 0);
    return this.#asking(highest, signal, async (asking) => {
      const head = await this.#headFor(highest, asking);
      const heights = [...new Set(numbers)].filter((number) => number >= 1 && number <= head).sort((a, b) => a - b);
      const blocks = (await this.#client.headers(heights, asking)).map(({ block }) => block);
      const byNumber = new Map((await this.#refsOf(blocks, asking)).map((ref) => [ref.number, ref]));
      return numbers.map((number) => byNumber.get(number));
    });
  }

  pace(): Pace {
    if (this.#blockBytes === undefined) return { spanBlocks: FIRST_SPAN, concurrency: 2 };
    const span = Math.max(1, Math.min(MAX_SPAN, Math.floor(PAGE_BYTES / this.#blockBytes)));
    // Whole batches, where there is room for one.
    return { spanBlocks: span < 10 ? span : span - (span % 10), concurrency: CONCURRENCY };
  }

  status(): SourceStatus {
    const { waitingFor, requests } = this.#client.pool;
    return { waitingFor, requests, undecodable: this.#undecodable };
  }

  close(): Promise<void> {
    return this.#client.pool.close();
  }

  #scoped<T>(signal: AbortSignal, work: (scope: AbortSignal) => Promise<T>): Promise<T> {
    return withScope([signal, this.#client.pool.closed], work);
  }

  #asking<T>(toBlock: number, signal: AbortSignal, work: (asking: Asking) => Promise<T>): Promise<T> {
    return this.#scoped(signal, (scope) => work({ live: toBlock >= this.#heads.number, signal: scope }));
  }

  /** The engine may know of a higher head than this source does, from before a restart. */
  async #headFor(height: number, { signal }: Asking): Promise<number> {
    return height <= this.#heads.number ? this.#heads.number : (await this.#heads.refresh(signal)).number;
  }

  async #fetchLacking(readings: readonly BlockReading[], asking: Asking): Promise<void> {
    const forBodies = readings.filter((reading) => reading.lacksTransactions);
    const forResults = readings.filter((reading) => reading.lacksResults);
    const blocksOf = (list: readonly BlockReading[]): Block[] => list.map(({ block }) => block);
    const [bodies, results] = await Promise.all([
      this.#client.bodies(blocksOf(forBodies), asking),
      this.#client.results(blocksOf(forResults), asking),
    ]);
    for (const [i, reading] of forBodies.entries()) reading.transactions = bodies[i]?.transactions;
    for (const [i, reading] of forResults.entries()) reading.results = results[i];
  }

  /** A chain that restarts from an export goes on counting, but its first new block names no parent. */
  #refsOf(blocks: readonly Block[], asking: Asking): Promise<BlockRef[]> {
    return Promise.all(
      blocks.map(async ({ number, hash, parentHash, timestamp }) => {
        const isRestart = parentHash === "" && number > Math.max(1, this.#chain.startBlock);
        const [parent] = isRestart ? await this.#client.headers([number - 1], asking) : [];
        return { number, hash, parentHash: parent?.block.hash ?? parentHash, timestamp };
      }),
    );
  }

  /** A handler that was promised a typed value cannot be given such a message, so the user must hear of it. */
  #noteMisfits(readings: readonly BlockReading[], selection: readonly Wish[]): void {
    const typed = selection.map(selectsOf).filter(({ kind, takesRaw }) => kind === "message" && !takesRaw);
    for (const { block, messages } of readings) {
      for (const message of messages) {
        if (message.isDecoded || !typed.some(({ messageTypes }) => messageTypes?.includes(message.typeUrl))) continue;
        this.#undecodable++;
        this.#tools.logger[this.#misfits.has(message.typeUrl) ? "debug" : "warn"](
          `Chain ${this.#chain.id}: a ${message.typeUrl} in block ${block.number} does not fit its type (${message.problem}). Only handlers with "raw: true" or with no type get such messages.`,
        );
        this.#misfits.add(message.typeUrl);
      }
    }
  }
}

function mayHave(wish: Wish, height: number): boolean {
  const { blocks } = selectsOf(wish);
  return height >= wish.subscription.fromBlock && (blocks === undefined || isScheduled(blocks, height));
}
