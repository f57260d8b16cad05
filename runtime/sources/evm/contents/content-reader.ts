import type { EvmBlocks, EvmContentTrigger } from "../../../model/evm-calls.js";
import { compareItems, type Subscription } from "../../../model/item.js";
import type { Moved, Pace, Page, ReadRequest, Selected } from "../../source.js";
import { PageBlocks } from "../page-blocks.js";
import type { NodeAccess } from "../read-context.js";
import { Undecodable } from "../undecodable.js";
import type { ContentOptions } from "../with-contents.js";
import { readBlockItems } from "./block-items.js";
import { Tracer } from "./fetch-traces.js";
import { createTargeting, type Scanning } from "./targets.js";
import { readTransactionItems } from "./transaction-items.js";

type Request = ReadRequest<EvmContentTrigger>;

/** A page of whole blocks aims at this many transactions, and a page of headers at this many items. */
const PAGE_TRANSACTIONS = 3_000;
const PAGE_HEADERS = 500;
const FIRST_SPAN = 10;
const MAX_SPAN = 200;
/** At 12 s a block, this many blocks for each second of a period hold about `PAGE_HEADERS` periods. */
const BLOCKS_PER_PERIOD_SECOND = 40;
/** Each page is many requests already. */
const MAX_CONCURRENCY = 4;

const isOfBlocks = (one: Selected<EvmContentTrigger>): one is Selected<EvmBlocks> =>
  one.subscription.trigger.kind === "evm-block";
const isScanning = (one: Selected<EvmContentTrigger>): one is Selected<Scanning> => !isOfBlocks(one);

/** Adds the items of transactions, calls and blocks to a page of events. */
export class ContentReader {
  readonly undecodable: Undecodable;
  readonly #node: NodeAccess;
  readonly #options: ContentOptions;
  readonly #tracer = new Tracer();
  readonly #targetsOf: ReturnType<typeof createTargeting>;
  /** By id, all that have been read for. They set the pace. */
  readonly #subscriptions = new Map<number, Subscription<EvmContentTrigger>>();
  #scanSpan = FIRST_SPAN;

  constructor(node: NodeAccess, options: ContentOptions) {
    this.#node = node;
    this.#options = options;
    this.#targetsOf = createTargeting(options.codec);
    this.undecodable = new Undecodable(options.chainId, options.logger);
  }

  /** Where the request's page should end. */
  lastBlockFor({ fromBlock, toBlock, selection }: Request): number {
    for (const { subscription } of selection) this.#subscriptions.set(subscription.id, subscription);
    return Math.min(toBlock, ...selection.map(({ subscription }) => this.#reach(subscription, fromBlock)));
  }

  slow(pace: Pace, fromBlock: number): Pace {
    const reach = Math.min(...[...this.#subscriptions.values()].map((one) => this.#reach(one, fromBlock)));
    const spanBlocks = reach - fromBlock + 1;
    if (spanBlocks >= pace.spanBlocks) return pace;
    return { spanBlocks, concurrency: Math.min(pace.concurrency, MAX_CONCURRENCY) };
  }

  /** `moved` where the chain is no longer the one that the page is of. */
  addTo(page: Page, { fromBlock, finalBlock, selection }: Request, signal: AbortSignal): Promise<Page | Moved> {
    const { chainId, codec } = this.#options;
    const range = { fromBlock, toBlock: page.toBlock };
    return this.#node.withNode(signal, async (given, isFirstTry) => {
      if (!isFirstTry && (await given.heads.refresh(given.need.signal)).number < page.toBlock) return { kind: "moved" };
      const context = { ...given, need: { ...given.need, live: fromBlock > finalBlock } };
      const seen = new PageBlocks(context);
      const targets = this.#targetsOf(selection.filter(isScanning));
      const format = codec.formatAddress;
      const [scanned, ofBlocks] = await Promise.all([
        readTransactionItems(context, { chainId, range, targets, seen, format, tracer: this.#tracer }),
        readBlockItems(context, { range, selection: selection.filter(isOfBlocks), seen, format }),
      ]);
      seen.checkLinks();
      if (page.blocks.some(({ number, hash }) => (seen.get(number)?.hash ?? hash) !== hash)) return { kind: "moved" };

      for (const sentence of scanned.undecodable) this.undecodable.skip(sentence);
      if (scanned.blocks > 0) {
        const fitting = Math.ceil((PAGE_TRANSACTIONS * scanned.blocks) / Math.max(1, scanned.transactions));
        this.#scanSpan = Math.min(fitting, 2 * this.#scanSpan, MAX_SPAN);
      }
      const items = page.items.concat(scanned.items, ofBlocks.items).sort(compareItems);
      return { ...page, items, sizeBytes: page.sizeBytes + scanned.sizeBytes + ofBlocks.sizeBytes };
    });
  }

  #reach({ trigger, fromBlock: ownFrom }: Subscription<EvmContentTrigger>, fromBlock: number): number {
    const first = Math.max(fromBlock, ownFrom);
    if (trigger.kind !== "evm-block") return first + this.#scanSpan - 1;
    const { firstBlock, lastBlock = Infinity, interval, seconds } = trigger;
    if (fromBlock > lastBlock) return Infinity;
    const span = seconds === undefined ? PAGE_HEADERS * interval : BLOCKS_PER_PERIOD_SECOND * seconds;
    return Math.max(first, firstBlock) + Math.max(span, PAGE_HEADERS) - 1;
  }
}
