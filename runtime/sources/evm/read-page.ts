import type { BlockRange, BlockRef } from "../../model/item.js";
import type { Endpoint } from "../rpc/endpoint.js";
import { blockRefOf } from "./answers.js";
import { buildItems, type Built } from "./build-items.js";
import type { Codec } from "./event-decoder.js";
import { fetchDetails } from "./fetch-details.js";
import { fetchAllLogs } from "./fetch-logs.js";
import { fetchLateLogs, FRESH_BLOCKS } from "./late-logs.js";
import { type LogFilter, planFilters } from "./log-filter.js";
import { orderLogs } from "./log-order.js";
import { PageBlocks } from "./page-blocks.js";
import type { ReadContext } from "./read-context.js";
import { matchLogs, type Target } from "./selection.js";

export type PageRequest = BlockRange & {
  readonly finalBlock: number;
  readonly targets: readonly Target[];
  readonly codec: Codec;
  /** Whether a log must be at its transaction's place in the block. */
  readonly checksPlaces: boolean;
  /** Told which endpoint gave the logs, in case they turn out to be wrong. */
  readonly onLogsFrom: (endpoint: Endpoint | undefined) => void;
};

export type ReadPage = Built & {
  readonly toBlock: number;
  readonly blocks: BlockRef[];
  /** The most logs that one filter gave. */
  readonly mostLogs: number;
  /** The work that the page took, in the equivalent of logs. */
  readonly weight: number;
};

/** Each block above the final one costs a header. */
const MAX_UNFINALIZED_SPAN = 500;
const WEIGHT_OF_A_CALL = 4;
const DATA_DIGITS_PER_WEIGHT = 1_000;

/** One try at a page. Throws a `Disagreement` if its parts do not fit together. */
export async function readPage(context: ReadContext, request: PageRequest): Promise<ReadPage> {
  const { fromBlock, finalBlock, targets, codec } = request;
  const longest = fromBlock > finalBlock ? fromBlock + MAX_UNFINALIZED_SPAN - 1 : Infinity;
  const asked = { fromBlock, toBlock: Math.min(request.toBlock, longest, context.pool.reach(fromBlock)) };
  const filters = filtersFor(context, targets, asked);
  const pieces = await fetchAllLogs(context, filters, asked);
  request.onLogsFrom(pieces[0]?.endpoint);
  const toBlock = pieces[0]?.toBlock ?? asked.toBlock;

  const page = new PageBlocks(context);
  for (const { headers } of pieces) page.add(headers);
  // Where blocks are final at once, a node can still be late with the logs of the newest.
  const lastSettled = filters.length === 0 ? finalBlock : Math.min(finalBlock, context.heads.number - FRESH_BLOCKS);
  const watchedFrom = Math.max(fromBlock, lastSettled + 1);
  await page.load(Array.from({ length: toBlock - watchedFrom + 1 }, (_, i) => watchedFrom + i));
  await page.loadEnds({ fromBlock, toBlock });
  page.checkLinks();

  const watched = page.ascending.filter(({ number }) => number >= watchedFrom);
  const late = await Promise.all(
    filters.map((filter, i) =>
      watched.length === 0
        ? []
        : fetchLateLogs(context, { filter, logs: pieces[i]?.logs ?? [] }, watched, codec.keccak),
    ),
  );
  const logs = orderLogs([...pieces.map((piece) => piece.logs), ...late.filter((list) => list.length > 0)]);
  const matched = matchLogs(logs, targets);
  const details = await fetchDetails(context, matched, page, codec.formatAddress);
  page.checkLinks();
  page.checkLogs(logs, request.checksPlaces);

  const calls = details.blocks.size + details.transactions.size;
  const dataDigits = logs.reduce((sum, log) => sum + log.data.length, 0);
  const headers = page.ascending;
  return {
    ...buildItems(context.chainId, matched, details, codec.formatAddress),
    toBlock,
    blocks: headers
      .filter(({ number }, i) => number > finalBlock || i === 0 || i === headers.length - 1)
      .map(blockRefOf),
    mostLogs: Math.max(0, ...pieces.map((piece) => piece.logs.length)),
    weight: logs.length + WEIGHT_OF_A_CALL * calls + dataDigits / DATA_DIGITS_PER_WEIGHT,
  };
}

function filtersFor(
  { pool, need, limitsOf, needsAddress }: ReadContext,
  targets: readonly Target[],
  range: BlockRange,
): LogFilter[] {
  const preferred = pool.preferred({ ...need, blocks: { ...range, toBlock: range.fromBlock } });
  return planFilters(targets, range.toBlock, {
    listSize: preferred ? limitsOf(preferred).listSize : Infinity,
    needsAddress,
  });
}
