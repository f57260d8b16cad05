import type { Clock } from "../../model/clock.js";
import type { HyperSyncSettings } from "../../model/evm.js";
import { parseObject, parseQuantity } from "../evm/answers.js";
import { createRedactor, withBasicAuth } from "../rpc/credentials.js";
import { exchange } from "../rpc/exchange.js";
import { type FailureKind, RpcFailure } from "../rpc/failure.js";
import { isJsonObject, type JsonObject, parseJson } from "../rpc/json.js";
import { failureOf } from "../rpc/reply.js";
import { Throttle } from "../rpc/throttle.js";
import type { HttpReply, Transport } from "../rpc/transport.js";
import { type Answer, parseAnswer } from "./answer.js";
import type { Query } from "./query.js";

/** The server gives a query about five seconds, and then answers with what it has. */
const TIMEOUT_MS = 30_000;
const MAX_REPLY_BYTES = 256 * 2 ** 20;

/** Any other status is a passing fault of the server or of a gateway. */
const KINDS: Readonly<Record<number, FailureKind>> = {
  400: "rejected",
  401: "unauthorized",
  402: "quota",
  403: "unauthorized",
  404: "missing",
  422: "rejected",
  429: "rate-limit",
};

/** The request's body passed the server's limit. */
export class QueryTooLong extends RpcFailure {}

/** HyperSync's JSON API. Each call is one try, and fails with an `RpcFailure`. Only this class sees the token. */
export class Client {
  readonly host: string;
  readonly throttle = new Throttle();
  readonly requests = new Map<string, number>();

  readonly #url: string;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #redact: (text: string) => string;
  readonly #clock: Clock;
  readonly #transport: Transport;

  constructor({ url, token }: HyperSyncSettings, clock: Clock, transport: Transport) {
    const target = withBasicAuth(url, token === undefined ? {} : { authorization: `Bearer ${token}` });
    this.host = new URL(url).host;
    this.#url = target.url;
    this.#headers = target.headers;
    this.#redact = createRedactor([url], target.headers);
    this.#clock = clock;
    this.#transport = transport;
  }

  /** The last block that the server has. */
  async height(signal: AbortSignal): Promise<number> {
    const { height } = await this.#send("height", undefined, signal);
    if (height === null) throw new RpcFailure("behind", "has no blocks yet");
    return parseQuantity(height, "height");
  }

  /** Undefined if the server is too old to say. */
  async chainId(signal: AbortSignal): Promise<number | undefined> {
    try {
      return parseQuantity((await this.#send("chain_id", undefined, signal)).chain_id, "chain id");
    } catch (error) {
      if (error instanceof RpcFailure && error.kind === "missing") return undefined;
      throw error;
    }
  }

  /** The answer covers at least the query's first block. */
  async query(query: Query, signal: AbortSignal): Promise<Answer> {
    const json = await this.throttle.run(() => this.#send("query", query, signal), signal);
    this.throttle.speedUp();
    return parseAnswer(json, { fromBlock: query.from_block, toBlock: query.to_block - 1 });
  }

  async #send(path: string, query: Query | undefined, signal: AbortSignal): Promise<JsonObject> {
    this.requests.set(`hypersync_${path}`, (this.requests.get(`hypersync_${path}`) ?? 0) + 1);
    const url = new URL(this.#url);
    url.pathname = `${url.pathname.replace(/\/+$/, "")}/${path}`;
    const message = query === undefined ? { method: "GET" as const, body: "" } : { body: JSON.stringify(query) };
    const reply = await exchange(
      { ...message, url: url.href, headers: this.#headers, maxBytes: MAX_REPLY_BYTES },
      { clock: this.#clock, transport: this.#transport, redact: this.#redact, timeoutMs: TIMEOUT_MS },
      signal,
    );
    if (reply instanceof RpcFailure) throw reply;
    if (reply.body === undefined) throw new RpcFailure("too-large", "sent a reply that is too large");
    if (reply.status !== 200) throw this.#failureOf(reply);
    return parseObject(parseJson(reply.body), "reply");
  }

  #failureOf(reply: HttpReply): RpcFailure {
    const isLimited = reply.status === 429;
    if (isLimited) this.throttle.slowDown();
    const json = parseJson(reply.body ?? "");
    // Here `X-RateLimit-Reset` is the seconds that are left of the window. It comes with every reply.
    const { message, retryAfterMs } = failureOf(
      { ...reply, retryAfter: reply.retryAfter ?? (isLimited ? reply.rateLimitReset : undefined) },
      isJsonObject(json) ? json.error : undefined,
      { now: this.#clock.now(), redact: this.#redact },
    );
    if (reply.status === 413) return new QueryTooLong("rejected", message);
    return new RpcFailure(KINDS[reply.status] ?? "unavailable", message, { retryAfterMs });
  }
}
