import type { Clock } from "../../model/clock.js";
import type { BlockRange, BlockRef } from "../../model/item.js";
import { blockRefOf } from "../evm/answers.js";
import { type Built, buildItems } from "../evm/build-items.js";
import type { Codec } from "../evm/event-decoder.js";
import { planFilters } from "../evm/log-filter.js";
import { orderLogs } from "../evm/log-order.js";
import { createTargeting, matchLogs } from "../evm/selection.js";
import { RpcFailure } from "../rpc/failure.js";
import { LearntLimit } from "../rpc/timing.js";
import type { ReadRequest } from "../source.js";
import type { Answer, RollbackGuard } from "./answer.js";
import { type Client, QueryTooLong } from "./client.js";
import { detailsOf } from "./details.js";
import { fieldsOf, headersQuery, logsQuery } from "./query.js";

export type HyperSyncPage = Built & { readonly toBlock: number; readonly blocks: BlockRef[]; readonly logs: number };

/** The most addresses, or topics in one position, in a log selection. */
const LIST_SIZE = 5_000;
/** Up to this many blocks, all their headers are cheaper than another query. */
const CHEAP_SPAN = 500;

/** Turns ranges of blocks into queries. Each call is one try, and fails with an `RpcFailure`. */
export class Reader {
  readonly #chainId: number;
  readonly #client: Client;
  readonly #codec: Codec;
  readonly #targetsOf: ReturnType<typeof createTargeting>;
  readonly #span: LearntLimit;
  readonly #listSize: LearntLimit;

  constructor(client: Client, { chainId, codec, clock }: { chainId: number; codec: Codec; clock: Clock }) {
    this.#chainId = chainId;
    this.#client = client;
    this.#codec = codec;
    this.#targetsOf = createTargeting(codec);
    this.#span = new LearntLimit(clock);
    this.#listSize = new LearntLimit(clock);
  }

  async page(request: ReadRequest, signal: AbortSignal): Promise<HyperSyncPage> {
    const { fromBlock, finalBlock, selection } = request;
    const { formatAddress } = this.#codec;
    const targets = this.#targetsOf(selection);
    const fields = fieldsOf(targets);
    const answer = await this.#narrowing(request, (range, listSize) => {
      const filters = planFilters(targets, range.toBlock, { listSize, needsAddress: false });
      const withAllBlocks = fromBlock > finalBlock || range.toBlock - fromBlock < CHEAP_SPAN;
      return this.#client.query(logsQuery(range, filters, fields, withAllBlocks), signal);
    });
    const { toBlock } = answer;

    const needed = fromBlock > finalBlock ? heightsOf({ fromBlock, toBlock }) : [...new Set([fromBlock, toBlock])];
    const known = new Map<number, BlockRef>(answer.blocks.map((block) => [block.number, block]));
    const missing = needed.filter((number) => !known.has(number));
    for (const [number, block] of await this.headers(missing, signal)) if (!known.has(number)) known.set(number, block);
    checkOneChain(known, answer.guard);

    const logs = orderLogs([answer.logs]);
    const matched = matchLogs(logs, targets);
    const details = detailsOf(answer, matched, fields, formatAddress);
    const blocks = needed.flatMap((number) => known.get(number) ?? []).map(blockRefOf);
    return { ...buildItems(this.#chainId, matched, details, formatAddress), toBlock, blocks, logs: logs.length };
  }

  /** The blocks at these heights, and maybe some between them. */
  async headers(numbers: readonly number[], signal: AbortSignal): Promise<Map<number, BlockRef>> {
    const blocks = new Map<number, BlockRef>();
    const fetchRun = async ({ fromBlock, toBlock }: BlockRange): Promise<void> => {
      for (let next = fromBlock; next <= toBlock;) {
        const answer = await this.#client.query(headersQuery({ fromBlock: next, toBlock }), signal);
        for (const block of answer.blocks) blocks.set(block.number, blockRefOf(block));
        next = answer.toBlock + 1;
      }
    };
    await Promise.all(runsOf(numbers).map(fetchRun));
    const missing = numbers.find((number) => !blocks.has(number));
    if (missing !== undefined) throw new RpcFailure("malformed", `left out block ${missing}`);
    return blocks;
  }

  /** Asks for less where the size of the query or of its answer was the trouble. */
  async #narrowing(asked: BlockRange, ask: (range: BlockRange, listSize: number) => Promise<Answer>): Promise<Answer> {
    for (;;) {
      const span = Math.min(asked.toBlock - asked.fromBlock + 1, this.#span.value);
      const listSize = Math.min(LIST_SIZE, this.#listSize.value);
      try {
        return await ask({ fromBlock: asked.fromBlock, toBlock: asked.fromBlock + span - 1 }, listSize);
      } catch (error) {
        // With shorter lists, a contract of many addresses is asked for by topic alone.
        if (error instanceof QueryTooLong && listSize > 1) this.#listSize.lower(Math.floor(listSize / 4));
        else if (error instanceof RpcFailure && error.kind === "too-large" && span > 1) this.#span.lower(span >> 1);
        else throw error;
      }
    }
  }
}

/** One answer is of one version of the chain. The guard ties the headers from other answers to that version. */
function checkOneChain(blocks: ReadonlyMap<number, BlockRef>, guard: RollbackGuard | undefined): void {
  const hashes = [...blocks.values()].flatMap(({ number, hash, parentHash }): [number, string][] => [
    [number, hash],
    [number - 1, parentHash],
  ]);
  if (guard !== undefined)
    hashes.push([guard.firstBlock - 1, guard.firstParentHash], [guard.lastBlock, guard.lastHash]);
  const last = new Map(hashes);
  const forked = hashes.find(([number, hash]) => last.get(number) !== hash);
  if (forked !== undefined) throw new RpcFailure("malformed", `sent two versions of block ${forked[0]}`);
}

/** Ranges that cover the heights, with near ones in the same range. */
function runsOf(numbers: readonly number[]): BlockRange[] {
  const runs: { fromBlock: number; toBlock: number }[] = [];
  for (const number of numbers.toSorted((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run !== undefined && number - run.fromBlock < CHEAP_SPAN) run.toBlock = number;
    else runs.push({ fromBlock: number, toBlock: number });
  }
  return runs;
}

function heightsOf({ fromBlock, toBlock }: BlockRange): number[] {
  return Array.from({ length: toBlock - fromBlock + 1 }, (_, i) => fromBlock + i);
}
