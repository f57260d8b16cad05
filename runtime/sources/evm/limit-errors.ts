import type { BlockRange } from "../../model/item.js";
import type { RpcFailure } from "../rpc/failure.js";

/** What an error from `eth_getLogs` says about the size of the request. Numbers are there if the provider states them. */
export type Limit =
  | { readonly kind: "span"; readonly blocks: number | undefined }
  | { readonly kind: "results"; readonly logs: number | undefined; readonly suggested: BlockRange | undefined }
  | { readonly kind: "filter"; readonly entries: number | undefined }
  | { readonly kind: "needs-address" };

/** `N` stands for a number such as `500`, `10,000` or `10k`. */
const pattern = (source: string): RegExp => new RegExp(source.replaceAll("N", String.raw`(\d[\d,]*k?)`), "i");

const STATED_SPANS = [
  "(?:up to|limited to) (?:an? )?N (?:blocks? )?range",
  String.raw`range \d+ exceeds (?:the )?limit of N`,
  String.raw`range allowed for your plan \(\d+ > N`,
  "blocks distance:? N",
  "max(?:imum)? (?:block )?range:? (?:is |of )?N",
  "(?:at most|ranges over|max is|maximum allowed is) N blocks",
  "number of requested blocks is N",
  "too many blocks.*maximum is set to N",
  String.raw`range is too wide \(maximum N`,
  "smaller than size N",
  "block range (?:exceeds|greater than) N",
].map(pattern);

const STATED_RESULTS = [
  "more than N (?:results|logs)",
  "max results N",
  "logs matched by query exceeds limit of N",
].map(pattern);

const STATED_ENTRIES = [pattern("max(?:imum)?(?: of|:)? N (?:addresses|topics)")];

const TOO_MANY_ENTRIES = /(max\w*|too many|maximum of \S+) (addresses|topics)/i;
const NEEDS_ADDRESS = /specify an? address|address(es)? (is|are) required|must (include|specify) .*address/i;
const TOO_MANY_RESULTS = /response (size|(is )?too (big|large))|too many (results|logs)|max allowed|no backend is/i;
const TOO_WIDE = /range (is )?too (wide|large)|range (limit|threshold) exceeded/i;
const SUGGESTION = /(?:range|should work:) \[(0x[\da-f]+), ?(0x[\da-f]+)\]|retry with the range (\d+)-(\d+)/i;

/** Undefined if the error is not known to be about size. */
export function limitOf(failure: RpcFailure): Limit | undefined {
  const stated = (patterns: readonly RegExp[]): number | undefined => {
    const text = patterns.map((one) => failure.match(one)?.[1]).find((found) => found !== undefined);
    return Number(text?.replaceAll(",", "").replace(/k/i, "000")) || undefined;
  };
  if (failure.match(NEEDS_ADDRESS)) return { kind: "needs-address" };
  if (failure.match(TOO_MANY_ENTRIES)) return { kind: "filter", entries: stated(STATED_ENTRIES) };
  // Results come first: Alchemy's error about the response's size also mentions a span, which is no cap.
  const logs = stated(STATED_RESULTS);
  if (logs !== undefined || failure.kind === "too-large" || failure.match(TOO_MANY_RESULTS)) {
    const [from, to] = (failure.match(SUGGESTION) ?? []).slice(1).filter((part) => part !== undefined);
    const suggested = to === undefined ? undefined : { fromBlock: Number(from), toBlock: Number(to) };
    return { kind: "results", logs, suggested };
  }
  const blocks = stated(STATED_SPANS);
  return blocks !== undefined || failure.match(TOO_WIDE) ? { kind: "span", blocks } : undefined;
}
