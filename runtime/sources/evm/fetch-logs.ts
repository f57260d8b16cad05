import { SluiceError } from "../../model/errors.js";
import type { RpcEndpoint } from "../../model/evm.js";
import type { BlockRange } from "../../model/item.js";
import { type Endpoint, MAX_REPLY_BYTES } from "../rpc/endpoint.js";
import { type FailureKind, RpcFailure } from "../rpc/failure.js";
import type { Session } from "../rpc/pool.js";
import { blockCall, type Header, type Log, NULL_ROUND, parseHeader, parseLogs } from "./answers.js";
import { explainAbsence, fetchHeaders, notYet } from "./headers.js";
import { type Limit, limitOf } from "./limit-errors.js";
import { applyFilter, fitFilter, type LogFilter, logsCall, longestList } from "./log-filter.js";
import type { LogLimits } from "./log-limits.js";
import type { ReadContext } from "./read-context.js";
import { fetchLogsFromReceipts } from "./receipts.js";
import { isTruncated } from "./truncation.js";

/** All of a filter's logs, from the first block asked for up to `toBlock`. */
export type Piece = {
  readonly toBlock: number;
  readonly logs: readonly Log[];
  /** Headers that came with the logs, from the same node. */
  readonly headers: readonly Header[];
  readonly endpoint: Endpoint | undefined;
};

/** The provider wants addresses in every filter, so the filters must be planned again. */
export class NeedsAddresses extends Error {}

/** What to do instead of a request that was too much. With a `failure`, the endpoint may be at fault too. */
type Retreat = { readonly span: number; readonly failure?: RpcFailure } | { readonly listSize: number };

/** About 50,000 logs. A larger reply is dropped as it arrives, and less is asked for. */
const MAX_RANGE_REPLY_BYTES = 32 * 2 ** 20;

/** Failures that may be chance, or may be a provider's way to say "too much". */
const FAILURES_BEFORE_HALVING: { readonly [Kind in FailureKind]?: number } = {
  rejected: 1,
  timeout: 1,
  unavailable: 4,
  behind: 4,
};

/** Reads as much of the start of the range as the provider will give in one answer: at least one block. */
export async function fetchLogs(context: ReadContext, filter: LogFilter, range: BlockRange): Promise<Piece> {
  const { fromBlock } = range;
  const need = { ...context.need, blocks: { fromBlock, toBlock: fromBlock } };
  let span = spanOf(range);
  for (;;) {
    const answer = await context.pool.run(need, async (session) => {
      const allowed = Math.min(span, context.limitsOf(session.endpoint).spanCap);
      const toBlock = Math.min(fromBlock + allowed - 1, session.toBlock);
      const asked = await ask(context, session, filter, { fromBlock, toBlock });
      if (!("span" in asked) || asked.failure === undefined) return asked;
      span = asked.span;
      throw asked.failure;
    });
    if ("logs" in answer) return answer;
    const rest = { fromBlock, toBlock: fromBlock + span - 1 };
    if ("listSize" in answer) return fetchAllLogs(context, fitFilter(filter, answer.listSize), rest).then(joinPieces);
    if (answer.span === 0) return fetchCrowdedBlock(context, filter, fromBlock);
    span = answer.span;
  }
}

/** A piece for each filter, all cut to the shortest. */
export async function fetchAllLogs(
  context: ReadContext,
  filters: readonly LogFilter[],
  range: BlockRange,
): Promise<Piece[]> {
  const pieces = await Promise.all(filters.map((filter) => fetchLogs(context, filter, range)));
  const toBlock = Math.min(...pieces.map((piece) => piece.toBlock));
  return pieces.map((piece) => {
    if (piece.toBlock === toBlock) return piece;
    const logs = piece.logs.filter((log) => log.blockNumber <= toBlock);
    return { ...piece, toBlock, logs, headers: piece.headers.filter((header) => header.number <= toBlock) };
  });
}

function joinPieces(pieces: readonly Piece[]): Piece {
  return pieces.reduce((a, b) => ({ ...a, logs: a.logs.concat(b.logs), headers: a.headers.concat(b.headers) }));
}

async function ask(
  context: ReadContext,
  session: Session<RpcEndpoint>,
  filter: LogFilter,
  range: BlockRange,
): Promise<Piece | Retreat> {
  const { fromBlock, toBlock } = range;
  const limits = context.limitsOf(session.endpoint);
  if (longestList(filter).length > limits.listSize) return { listSize: limits.listSize };
  // Many nodes answer for blocks that they lack with no logs and no error. The headers prove that this one has them.
  // Each filter needs its own proof, at both ends: it may reach another node, which lags or is pruned.
  const numbers = fromBlock < toBlock ? [fromBlock, toBlock] : [toBlock];
  const calls = [...numbers.map((number) => blockCall(number)), logsCall(filter, range)];
  const outcomes = await session.send(calls, fromBlock < toBlock ? MAX_RANGE_REPLY_BYTES : MAX_REPLY_BYTES);
  const outcome = outcomes.at(-1);
  if (outcome instanceof RpcFailure) {
    if (outcome.match(/null round/i) && fromBlock === toBlock)
      return { toBlock, logs: [], headers: [], endpoint: undefined };
    const limit = limitOf(outcome);
    if (limit !== undefined) return obey(context, session, limit, { filter, range, failure: outcome });
    if (fromBlock < toBlock && session.failures >= (FAILURES_BEFORE_HALVING[outcome.kind] ?? Infinity)) {
      const retreat = shrink(limits, spanOf(range) / 2);
      return outcome.kind === "rejected"
        ? retreat
        : { ...retreat, failure: await explainAbsence(context, session, outcome, toBlock) };
    }
    throw await explainAbsence(context, session, outcome, toBlock);
  }

  const headers: Header[] = [];
  for (const [i, number] of numbers.entries()) {
    const header = parseHeader(outcomes[i], number);
    if (header === undefined) throw await explainAbsence(context, session, notYet(number), number);
    if (header !== NULL_ROUND) headers.push(header);
  }
  const logs = parseLogs(outcome, range);
  if (await isTruncated(context, session, filter, range, logs)) return { span: spanBefore(logs, range) };
  limits.noteAnswered(spanOf(range));
  return { toBlock, logs, headers, endpoint: session.endpoint };
}

async function obey(
  { clock, need, limitsOf, needsAddress }: ReadContext,
  { endpoint }: Session<RpcEndpoint>,
  limit: Limit,
  { filter, range, failure }: { filter: LogFilter; range: BlockRange; failure: RpcFailure },
): Promise<Retreat> {
  const limits = limitsOf(endpoint);
  const span = spanOf(range);
  switch (limit.kind) {
    case "needs-address":
      if (needsAddress) throw new RpcFailure("unsupported", failure.message);
      limits.needsAddress = true;
      throw new NeedsAddresses();
    case "filter": {
      const size = longestList(filter).length;
      if (size <= 1) throw new RpcFailure("unsupported", failure.message);
      limits.listSize = Math.min(limits.listSize, smallerThan(size, limit.entries));
      return { listSize: limits.listSize };
    }
    case "span": {
      if (span === 1) return { span: 0 };
      const next = smallerThan(span, limit.blocks);
      if (next === limit.blocks) limits.statedSpan = Math.min(limits.statedSpan, next);
      else limits.guessedSpan.lower(next);
      return { span: next };
    }
    case "results": {
      // One provider's wording for "too large" is also what it says when it is down.
      if (failure.match(/no backend/i)) {
        if (span === 1) throw failure;
        await clock.sleep(endpoint.backoffMs, need.signal);
      }
      limits.statedLogs = limit.logs ?? limits.statedLogs;
      const suggested = limit.suggested?.fromBlock === range.fromBlock ? spanOf(limit.suggested) : undefined;
      // A reply over our own cap may be far over it, and each try downloads the cap's worth.
      return shrink(limits, smallerThan(span, failure.kind === "too-large" ? Math.floor(span / 4) : suggested));
    }
  }
}

/** A provider's figure is only a hint: each retry must ask for strictly less. */
function smallerThan(size: number, hint: number | undefined): number {
  return hint !== undefined && hint >= 1 && hint < size ? hint : Math.floor(size / 2);
}

function shrink(limits: LogLimits, span: number): { span: number } {
  limits.noteTooMuch(Math.max(1, span));
  return { span: Math.floor(span) };
}

/** Where an answer was cut short, the blocks before its last log should fit. */
function spanBefore(logs: readonly Log[], range: BlockRange): number {
  return smallerThan(spanOf(range), Math.max(1, (logs.at(-1)?.blockNumber ?? 0) - range.fromBlock));
}

/** One block has more logs than the provider will return. */
async function fetchCrowdedBlock(context: ReadContext, filter: LogFilter, number: number): Promise<Piece> {
  const size = longestList(filter).length;
  if (size > 1) {
    const halves = fitFilter(filter, Math.ceil(size / 2));
    return joinPieces(await fetchAllLogs(context, halves, { fromBlock: number, toBlock: number }));
  }
  const headers = await fetchHeaders(context, [number]);
  try {
    const logs = headers[0] === undefined ? [] : await fetchLogsFromReceipts(context, headers[0]);
    return { toBlock: number, logs: applyFilter(filter, logs), headers, endpoint: undefined };
  } catch (cause) {
    if (!(cause instanceof SluiceError)) throw cause;
    throw new SluiceError(
      `Block ${number} has more matching logs than the provider returns, and its receipts cannot be read. ${cause.message}`,
      { hint: cause.hint, cause },
    );
  }
}

function spanOf({ fromBlock, toBlock }: BlockRange): number {
  return toBlock - fromBlock + 1;
}
