import { SluiceError } from "../../model/errors.js";
import type { RpcEndpoint } from "../../model/evm.js";
import type { BlockRef } from "../../model/item.js";
import { RpcFailure } from "../rpc/failure.js";
import { Heads } from "../rpc/heads.js";
import { subscribe } from "../rpc/subscribe.js";
import { withScope } from "../rpc/timing.js";
import type { Transport } from "../rpc/transport.js";
import type { Head, Moved, Pace, Page, ReadRequest, Source, SourceStatus, SourceTools } from "../source.js";
import { BlockReplaced, type StateReadsPort } from "../state-reads.js";
import type { Codec } from "./codec.js";
import type { ContractDecoder } from "./contracts/contract-decoder.js";
import { EvmDecoder } from "./contracts/frontier.js";
import { inkAbiOf } from "./contracts/ink-abi.js";
import { InkDecoder } from "./contracts/ink.js";
import { KnownRuntimes, saveCommand } from "./metadata/known-runtimes.js";
import { parseHeader, parseHex, TIMESTAMP_KEY } from "./node/answers.js";
import { BlockFetcher } from "./node/block-fetcher.js";
import { Runtimes } from "./node/runtimes.js";
import { type Asking, headProbe, SubstrateNode } from "./node/substrate-node.js";
import { type PageTools, readPage } from "./read-page.js";
import { StateReader } from "./reads/state-reader.js";
import { canonicalAddress } from "./scale/addresses.js";
import { fromHex } from "./scale/cursor.js";
import { paramFilterOf, type SubstrateTrigger } from "./selects.js";
import type { SubstrateChain } from "./settings.js";

export type SubstrateSourceOptions = SourceTools & { readonly transport: Transport; readonly codec: Codec };

const FIRST_SPAN = 25;
/** One batch of hashes and one of events. */
const MAX_SPAN = 100;
const PAGE_BYTES = 4 * 2 ** 20;
const CONCURRENCY = 8;
const FAR_BEHIND_BLOCKS = 1_000;
/** Anyone can cause them, so later ones are logged at debug level. */
const MAX_WARNINGS = 20;

/** A Substrate chain, through its nodes' JSON-RPC. */
export class SubstrateSource implements Source<SubstrateTrigger> {
  readonly reader: StateReader;
  readonly #chain: SubstrateChain;
  readonly #options: SubstrateSourceOptions;
  readonly #node: SubstrateNode;
  readonly #heads: Heads<RpcEndpoint>;
  readonly #tools: PageTools;
  #spanBlocks: number;
  #undecodable = 0;
  #warnings = 0;
  #isSubscribed = false;

  constructor(chain: SubstrateChain, options: SubstrateSourceOptions) {
    const { id: chainId, source } = chain;
    const { codec } = options;
    const known = KnownRuntimes.of(chain);
    const checkGenesis = (hash: string, host: string): void => requireGenesis(chainId, known, hash, host);
    const node = new SubstrateNode({ ...options, chainId, endpoints: source.endpoints, checkGenesis });
    const runtimes = new Runtimes(node, chain);
    const contracts = source.own.contracts.map((one): [string, ContractDecoder] => [
      one.name,
      one.kind === "ink" ? new InkDecoder(inkAbiOf(one), codec.decoders) : new EvmDecoder(one, codec.evm),
    ]);
    this.#chain = chain;
    this.#options = options;
    this.#node = node;
    this.#heads = new Heads(node.pool, headProbe, options);
    this.#spanBlocks = node.pool.preferred({ live: false })?.settings.initialSpanBlocks ?? FIRST_SPAN;
    this.reader = new StateReader({ chain, node, runtimes, codec, known, clock: options.clock });
    this.#tools = {
      ...{ chainId, node, runtimes, codec, known },
      fetcher: new BlockFetcher(node),
      contracts: new Map(contracts),
      paramFilterOf: (selected) => paramFilterOf(selected, source.own, codec.evm.keccak),
      onUndecodable: (message) => {
        this.#undecodable++;
        this.#warn(message);
      },
    };
  }

  get stateReads(): StateReadsPort {
    return this.reader;
  }

  connect(signal: AbortSignal): Promise<Head> {
    return this.#scoped(signal, (scope) => {
      this.#node.pool.inspectAll();
      return this.#heads.refresh(scope);
    });
  }

  nextHead(known: Head, signal: AbortSignal): Promise<Head> {
    const { pool } = this.#node;
    if (!this.#isSubscribed) {
      this.#isSubscribed = true;
      const call = { method: "chain_subscribeNewHeads", params: [] };
      const options = { ...this.#options, call, onNotice: () => this.#heads.nudge() };
      for (const endpoint of pool.endpoints) void subscribe(endpoint, options, pool.closed);
    }
    return this.#scoped(signal, (scope) => this.#heads.next(known, scope));
  }

  async read(request: ReadRequest<SubstrateTrigger>, signal: AbortSignal): Promise<Page | Moved> {
    const { fromBlock, finalBlock } = request;
    const toBlock = Math.min(request.toBlock, fromBlock + this.#maxSpan() - 1);
    if (this.#heads.number - toBlock > FAR_BEHIND_BLOCKS) this.#heads.relax();
    const live = fromBlock > finalBlock;
    const page = await this.#asking(signal, live, (asking) => readPage(this.#tools, { ...request, toBlock }, asking));
    if (page === undefined || page.kind === "moved") return { kind: "moved" };
    if (live) this.#heads.remember(page.blocks);
    const bytesPerBlock = Math.max(1, page.fetchedBytes, page.sizeBytes / 2) / (page.toBlock - fromBlock + 1);
    this.#spanBlocks = Math.max(
      1,
      Math.floor(Math.min(PAGE_BYTES / bytesPerBlock, 4 * this.#spanBlocks, this.#maxSpan())),
    );
    return page;
  }

  async blocks(numbers: readonly number[], signal: AbortSignal): Promise<(BlockRef | undefined)[]> {
    const ascending = [...new Set(numbers)].filter((number) => number >= 0).sort((a, b) => a - b);
    for (;;) {
      const found = await this.#asking(signal, true, (asking) => this.#blocks(ascending, asking));
      if (found !== undefined) return numbers.map((number) => found.get(number));
    }
  }

  pace(): Pace {
    return { spanBlocks: Math.min(this.#spanBlocks, this.#maxSpan()), concurrency: CONCURRENCY };
  }

  canonicalAddress(address: string): string {
    return canonicalAddress(address, this.#chain.source.own.ss58Prefix);
  }

  status(): SourceStatus {
    const { waitingFor, requests } = this.#node.pool;
    return { waitingFor, requests, undecodable: this.#undecodable };
  }

  close(): Promise<void> {
    return this.#node.pool.close();
  }

  /** The time is taken from storage, which needs no metadata. A block whose state is gone still has its hashes. */
  async #blocks(numbers: readonly number[], asking: Asking): Promise<Map<number, BlockRef>> {
    const node = this.#node;
    const ids = (await node.hashes(numbers, asking)).flatMap((hash, i) =>
      hash ? [{ number: numbers[i] ?? 0, hash }] : [],
    );
    const [headers, times] = await Promise.all([
      node.atBlocks(ids, asking, {
        call: ({ hash }) => ({ method: "chain_getHeader", params: [hash] }),
        accept: (outcome, id) => ({ ...id, parentHash: parseHeader(outcome, id.number).parentHash }),
      }),
      node.atBlocks(ids, asking, {
        call: ({ hash }) => ({ method: "state_getStorage", params: [TIMESTAMP_KEY, hash] }),
        accept(outcome) {
          const isGone = outcome instanceof RpcFailure && outcome.match(/already discarded/i) !== null;
          const bytes = fromHex((isGone ? undefined : parseHex(outcome, "timestamp")) ?? "0x");
          return bytes.length === 8 ? Number(bytes.readBigUInt64LE() / 1000n) : 0;
        },
      }),
    ]);
    return new Map(headers.map((header, i) => [header.number, { ...header, timestamp: times[i] ?? 0 }]));
  }

  #maxSpan(): number {
    return this.#node.pool.preferred({ live: false })?.settings.maxSpanBlocks ?? MAX_SPAN;
  }

  #scoped<Value>(signal: AbortSignal, work: (scope: AbortSignal) => Promise<Value>): Promise<Value> {
    return withScope([signal, this.#node.pool.closed], work);
  }

  /** Undefined if a block was replaced meanwhile. */
  async #asking<Value>(
    signal: AbortSignal,
    live: boolean,
    work: (asking: Asking) => Promise<Value>,
  ): Promise<Value | undefined> {
    try {
      return await this.#scoped(signal, (scope) => work({ live, signal: scope }));
    } catch (error) {
      if (error instanceof BlockReplaced) return undefined;
      throw error;
    }
  }

  #warn(message: string): void {
    this.#options.logger[++this.#warnings <= MAX_WARNINGS ? "warn" : "debug"](`Chain ${this.#chain.id}: ${message}`);
  }
}

/** A chain has no id of its own, so the saved metadata says which one is meant. A file of another tool's does not. */
function requireGenesis(chainId: number, { files }: KnownRuntimes, hash: string, host: string): void {
  if (files.some(({ contents }) => (contents.genesisHash ?? hash) === hash)) return;
  const isSynthetic = files.every(({ contents }) => contents.synthetic !== undefined);
  const saved = isSynthetic ? "the project has only synthetic metadata" : "the saved metadata is of another chain";
  throw new SluiceError(`Chain ${chainId}: ${host} serves the chain with genesis ${hash}, and ${saved}.`, {
    hint: `${isSynthetic ? "Run" : "Check the URL. If it is right, delete the saved files and run"}: ${saveCommand(chainId)}`,
  });
}
