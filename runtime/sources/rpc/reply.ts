import { classify, RpcFailure } from "./failure.js";
import { isJsonObject, type JsonObject, parseJson } from "./json.js";
import type { HttpReply } from "./transport.js";

export type Call = {
  readonly method: string;
  readonly params: unknown;
  /** Makes it a GET of this resource under the endpoint's URL, which is sent alone. `method` then only counts it. */
  readonly path?: string;
  /** The result, where an error is what the chain says and no failure: a revert, whose reason can be any text. */
  readonly answerIn?: ((error: JsonObject) => unknown) | undefined;
  /** A quicker way to read a result that is an array of objects, which starts at `start`. It may decline. */
  readonly scan?: (bytes: Buffer, start: number) => Scanned | undefined;
};

export type Scanned = { readonly result: unknown; readonly end: number };

/** A call's result, or an `RpcFailure`. */
export type Outcome = unknown;

export type ReplyContext = { readonly now: number; readonly redact: (text: string) => string };

const LIST_RESULT = '"result":[{';
const PLACEHOLDER = "\0scanned";
const MAX_WORDING_LENGTH = 4_000;
const MAX_QUOTE_LENGTH = 200;
const MAX_RETRY_AFTER_MS = 300_000;
/** These are about the user's account, and never the chain's answer, even if they say "insufficient balance". */
const ACCOUNT_STATUSES: ReadonlySet<number> = new Set([401, 402, 403, 429]);

export function resultOf(outcome: Outcome): unknown {
  if (outcome instanceof RpcFailure) throw outcome;
  return outcome;
}

/** A lone call is never wrapped in a batch. A call's id is its place, from 1. */
export function encodeCalls(calls: readonly Call[]): string {
  const requests = calls.map(({ method, params }, i) => ({ jsonrpc: "2.0", id: i + 1, method, params }));
  return JSON.stringify(requests.length === 1 ? requests[0] : requests);
}

/** An outcome for each call, or the failure of the request as a whole. */
export function decodeReply(reply: HttpReply, calls: readonly Call[], context: ReplyContext): Outcome[] | RpcFailure {
  if (reply.body === undefined) return new RpcFailure("too-large", "sent a reply that is too large");
  const count = calls.length;
  const json = scanReply(reply.body, calls) ?? parseJson(reply.body);
  const answers: unknown[] = Array.isArray(json) ? json : [json];
  const byId = new Map(answers.filter(isJsonObject).map((answer) => [Number(answer.id), answer]));
  const outcomes: Outcome[] = [];
  for (let id = 1; id <= count; id++) {
    const answer = byId.get(id);
    const answerIn = ACCOUNT_STATUSES.has(reply.status) ? undefined : calls[id - 1]?.answerIn;
    const said = isJsonObject(answer?.error) ? answerIn?.(answer.error) : undefined;
    if (answer?.error != null) outcomes.push(said ?? failureOf(reply, answer.error, context));
    else if (answer?.result !== undefined && reply.status < 300) outcomes.push(answer.result);
    else break;
  }
  if (outcomes.length === count) return outcomes;

  const error = answers.filter(isJsonObject).find((answer) => answer.error != null)?.error;
  if (error !== undefined || reply.status >= 300) return failureOf(reply, error, context);
  // Some gateways answer only the first calls of a batch, or take it for one call.
  const isCutBatch = count > 1 && json !== undefined;
  return new RpcFailure(isCutBatch ? "rejected" : "unavailable", "sent a reply that is not a whole JSON-RPC answer");
}

/** The JSON of a GET, or null if the service says that there is no such resource. */
export function decodeResource(reply: HttpReply, context: ReplyContext): Outcome[] | RpcFailure {
  if (reply.body === undefined) return new RpcFailure("too-large", "sent a reply that is too large");
  const json = parseJson(reply.body);
  // A gateway's 404 is a page, not JSON.
  if (reply.status === 404 && json !== undefined) return [null];
  if (reply.status >= 300) return failureOf(reply, undefined, context);
  return json === undefined ? new RpcFailure("unavailable", "sent a reply that is not JSON") : [json];
}

/** The reply with the last call's result scanned and the rest parsed. Undefined where that cannot be done. */
function scanReply(body: Buffer | string, calls: readonly Call[]): unknown {
  const scan = calls.at(-1)?.scan;
  if (scan === undefined) return undefined;
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  const found = bytes.indexOf(LIST_RESULT);
  const start = found + LIST_RESULT.indexOf("[");
  const scanned = found < 0 ? undefined : scan(bytes, start);
  if (scanned === undefined) return undefined;
  // Parsing the rest shows whether the bytes that were found really are that call's result.
  const rest = bytes.toString("utf8", 0, start) + JSON.stringify(PLACEHOLDER) + bytes.toString("utf8", scanned.end);
  const answers: unknown[] = [parseJson(rest)].flat();
  const place = answers.findIndex((answer) => isJsonObject(answer) && answer.result === PLACEHOLDER);
  const answer = answers[place];
  if (!isJsonObject(answer) || Number(answer.id) !== calls.length) return undefined;
  return answers.with(place, { ...answer, result: scanned.result });
}

/** `error` is the JSON-RPC error in the reply. Without one, the body speaks for itself. */
export function failureOf(reply: HttpReply, error: unknown, { now, redact }: ReplyContext): RpcFailure {
  const parts = isJsonObject(error) ? [error.message, error.data] : [error ?? reply.body?.toString()];
  const text = parts
    .filter((part) => part != null)
    .map((part) => (typeof part === "string" ? part : JSON.stringify(part)))
    .join(" ");
  const wording = text.slice(0, MAX_WORDING_LENGTH);
  const code = isJsonObject(error) ? (error.code ?? null) : error === undefined ? undefined : null;
  // Keys are hidden before the text is cut, or half of one could be left.
  const quote = redact(text)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, MAX_QUOTE_LENGTH);
  const status = reply.status === 200 ? "" : ` HTTP ${reply.status}`;
  const message = `answered${status}${quote.startsWith("<") || (quote === "" && status !== "") ? "" : ` "${quote}"`}`;
  const retryAfterMs = retryAfterOf(reply.retryAfter, now);
  return new RpcFailure(classify(reply.status, code, wording), message, { wording, retryAfterMs });
}

/** The header holds seconds or a date. */
export function retryAfterOf(header: string | undefined, now: number): number | undefined {
  if (header === undefined) return undefined;
  const ms = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return ms > 0 ? Math.min(ms, MAX_RETRY_AFTER_MS) : undefined;
}
