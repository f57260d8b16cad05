import { classify, RpcFailure } from "./failure.js";
import { isJsonObject, parseJson } from "./json.js";
import type { HttpReply } from "./transport.js";

export type Call = { readonly method: string; readonly params: unknown };

/** A call's result, or an `RpcFailure`. */
export type Outcome = unknown;

export type ReplyContext = { readonly now: number; readonly redact: (text: string) => string };

const MAX_WORDING_LENGTH = 4_000;
const MAX_QUOTE_LENGTH = 200;
const MAX_RETRY_AFTER_MS = 300_000;

export function resultOf(outcome: Outcome): unknown {
  if (outcome instanceof RpcFailure) throw outcome;
  return outcome;
}

/** A lone call is never wrapped in a batch. A call's id is its place, from 1. */
export function encodeCalls(calls: readonly Call[]): string {
  const requests = calls.map(({ method, params }, i) => ({ jsonrpc: "2.0", id: i + 1, method, params }));
  return JSON.stringify(requests.length === 1 ? requests[0] : requests);
}

/** An outcome for each of `count` calls, or the failure of the request as a whole. */
export function decodeReply(reply: HttpReply, count: number, context: ReplyContext): Outcome[] | RpcFailure {
  if (reply.body === undefined) return new RpcFailure("too-large", "sent a reply that is too large");
  const json = parseJson(reply.body);
  const answers: unknown[] = Array.isArray(json) ? json : [json];
  const byId = new Map(answers.filter(isJsonObject).map((answer) => [Number(answer.id), answer]));
  const outcomes: Outcome[] = [];
  for (let id = 1; id <= count; id++) {
    const answer = byId.get(id);
    if (answer?.error != null) outcomes.push(failureOf(reply, answer.error, context));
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

/** `error` is the JSON-RPC error in the reply. Without one, the body speaks for itself. */
export function failureOf(reply: HttpReply, error: unknown, { now, redact }: ReplyContext): RpcFailure {
  const parts = isJsonObject(error) ? [error.message, error.data] : [error ?? reply.body];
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
function retryAfterOf(header: string | undefined, now: number): number | undefined {
  if (header === undefined) return undefined;
  const ms = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return ms > 0 ? Math.min(ms, MAX_RETRY_AFTER_MS) : undefined;
}
