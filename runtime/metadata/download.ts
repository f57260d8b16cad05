import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip } from "node:zlib";
import type { Agent, Dispatcher } from "undici";
import { untilAborted } from "../engine/until-aborted.js";
import { codeOf, messageOf } from "../model/errors.js";
import { readUpTo } from "../sources/rpc/network-transport.js";
import { retryAfterOf } from "../sources/rpc/reply.js";
import { isPublicAddress } from "./addresses.js";
import { failure, type MetadataFailure } from "./failure.js";
import { createAgent, type Network, RefusedAddress } from "./network.js";
import { type Document, parseDocument } from "./parse-document.js";
import { ALLOW_VARIABLE, type Gateway, type Settings } from "./settings.js";

export type Request = {
  readonly url: URL;
  /** Set where the URL is a configured gateway's. It is trusted for URLs that start with `within`, and no others. */
  readonly via?: { readonly gateway: Gateway; readonly within: string };
};

/** `passing` is set where another try may go better. */
export type Miss = MetadataFailure & {
  readonly passing?: "error" | "timeout" | "rate-limit";
  readonly retryAfterMs?: number | undefined;
};

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const HEADERS = { accept: "application/json, */*;q=0.5", "accept-encoding": "gzip, br", "user-agent": "sluice" };
const DECODERS = new Map<unknown, () => Transform>([
  ["gzip", createGunzip],
  ["br", createBrotliDecompress],
]);
/** The name does not exist, or its certificate is wrong. */
const LASTING_ERROR = /^ENOTFOUND$|CERT|^UNABLE_TO_VERIFY/;

/** Makes one try at one URL, with its redirects, under one deadline. */
export class Downloader {
  readonly #settings: Settings;
  // Two pools, since a connection that is open has passed its check, and a stranger's URL must not borrow a gateway's.
  readonly #trusted: Agent;
  readonly #guarded: Agent;

  constructor(settings: Settings, network: Network) {
    const { timeoutMs, isAllowed } = settings;
    this.#settings = settings;
    this.#trusted = createAgent(network, () => true, timeoutMs);
    this.#guarded = createAgent(network, (to) => isPublicAddress(to.address) || isAllowed(to), timeoutMs);
  }

  /** Messages name the host alone, since the rest of a gateway's URL may hold a key. */
  async get(request: Request): Promise<Document | Miss> {
    const { timeoutMs } = this.#settings;
    const { host } = request.url;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutMs);
    try {
      // undici heeds the signal only once it has a connection.
      return await untilAborted(this.#follow(request, deadline.signal), deadline.signal);
    } catch (error) {
      if (error instanceof RefusedAddress) {
        const message = `${host} leads to ${error.message}, which is not public and not in ${ALLOW_VARIABLE}.`;
        return failure("refused", message);
      }
      if (deadline.signal.aborted) {
        return { ...failure("unavailable", `${host} took over ${timeoutMs} ms.`), passing: "timeout" };
      }
      const cause = codeOf(error) ?? messageOf(error);
      const miss = failure("unavailable", `${host} failed with ${cause}.`);
      return LASTING_ERROR.test(cause) ? miss : { ...miss, passing: "error" };
    } finally {
      clearTimeout(timer);
    }
  }

  async #follow({ url: first, via }: Request, signal: AbortSignal): Promise<Document | Miss> {
    let [url, gateway] = [first, via?.gateway];
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const reply = await (gateway ? this.#trusted : this.#guarded).request({
        origin: url.origin,
        path: url.pathname + (url.search || (gateway?.search ?? "")),
        method: "GET",
        headers: { ...HEADERS, ...gateway?.headers },
        signal,
      });
      const { statusCode, headers } = reply;
      if (statusCode === 200) return this.#read(reply, first.host);
      await reply.body.dump();
      const location = REDIRECTS.includes(statusCode) ? headers.location?.toString() : undefined;
      if (location === undefined) return missOf(statusCode, headers["retry-after"]?.toString(), first.host);
      const next = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
      if (next === undefined || !/^https?:$/.test(next.protocol)) {
        return failure("refused", `${first.host} redirects to something that is no HTTP URL.`);
      }
      // Content can make its gateway redirect. Trust that is lost stays lost.
      if (via === undefined || !next.href.startsWith(via.within) || /%2f|%5c/i.test(next.pathname)) gateway = undefined;
      url = next;
    }
    return failure("unavailable", `${first.host} redirects more than ${MAX_REDIRECTS} times.`);
  }

  async #read({ headers, body }: Dispatcher.ResponseData, host: string): Promise<Document | Miss> {
    const { maxBytes } = this.#settings;
    const decoder = DECODERS.get(headers["content-encoding"])?.();
    // An error of either stream surfaces where the last one is read.
    const bytes = await readUpTo(decoder ? pipeline(body, decoder, () => {}) : body, maxBytes);
    if (bytes === undefined) return failure("too-large", `${host} gave over ${maxBytes} bytes.`);
    return parseDocument(bytes.toString(), host);
  }
}

function missOf(status: number, retryAfter: string | undefined, host: string): Miss {
  const miss = failure(status === 404 || status === 410 ? "not-found" : "unavailable", `${host} answered ${status}.`);
  if (status === 429) return { ...miss, passing: "rate-limit", retryAfterMs: retryAfterOf(retryAfter, Date.now()) };
  return status === 408 || status >= 500 ? { ...miss, passing: "error" } : miss;
}
