import type { Clock } from "../../model/clock.js";
import { createRedactor, withBasicAuth } from "./credentials.js";
import { exchange } from "./exchange.js";
import { type FailureKind, RpcFailure } from "./failure.js";
import { type Call, decodeReply, decodeResource, encodeCalls, type Outcome } from "./reply.js";
import { Throttle } from "./throttle.js";
import { backoffMs, LearntLimit } from "./timing.js";
import type { HttpRequest, Transport } from "./transport.js";

export type EndpointSettings = {
  readonly url: string;
  readonly role: "sync" | "fallback" | "realtime";
  readonly ws?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly fromBlock?: number;
  readonly toBlock?: number;
  readonly backoffMs?: number;
  readonly timeoutMs?: number;
  readonly stallTimeoutMs?: number;
};

export type EndpointTools = {
  readonly clock: Clock;
  readonly transport: Transport;
  /** Calls made, by method. */
  readonly requests: Map<string, number>;
};

export type SendOptions = { readonly signal: AbortSignal; readonly timeoutMs: number; readonly maxBytes?: number };

const DEFAULT_TIMEOUT_MS = 20_000;
const DEFAULT_BACKOFF_MS = 100;
/** Zero would never double. */
const MIN_BACKOFF_MS = 10;
const MAX_BATCH_CALLS = 100;
/** Half of the longest string that V8 can hold. */
export const MAX_REPLY_BYTES = 256 * 2 ** 20;
/** Fewer failures in a row are bad luck, and hold up only the requests that met them. */
const FAILURES_TO_PAUSE = 5;

const ENDPOINT_FAILURES: ReadonlySet<FailureKind> = new Set(["unavailable", "timeout", "rate-limit", "quota"]);

/** One provider's URL: it sends calls once, and keeps track of how much the provider can take. */
export class Endpoint<Settings extends EndpointSettings = EndpointSettings> {
  readonly settings: Settings;
  /** All of the URL that may be shown. */
  readonly host: string;
  readonly redact: (text: string) => string;
  readonly throttle = new Throttle();
  readonly timeoutMs: number;
  readonly stallTimeoutMs: number;
  readonly backoffMs: number;
  /** Nothing is sent before this time. */
  pausedUntil = 0;

  readonly #tools: EndpointTools;
  readonly #target: ReturnType<typeof withBasicAuth>;
  readonly #batchLimit: LearntLimit;
  #failuresInARow = 0;
  /** Goes up with each failure that counts. Requests that were in flight together fail together, and count once. */
  #round = 0;

  constructor(settings: Settings, tools: EndpointTools) {
    const { url, ws, headers } = settings;
    this.settings = settings;
    this.host = new URL(url).host;
    this.redact = createRedactor(ws === undefined ? [url] : [url, ws], headers);
    this.timeoutMs = settings.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.stallTimeoutMs = settings.stallTimeoutMs ?? this.timeoutMs / 2;
    this.backoffMs = Math.max(MIN_BACKOFF_MS, settings.backoffMs ?? DEFAULT_BACKOFF_MS);
    this.#tools = tools;
    this.#target = withBasicAuth(url, headers);
    this.#batchLimit = new LearntLimit(tools.clock);
  }

  get batchSize(): number {
    return Math.min(MAX_BATCH_CALLS, this.#batchLimit.value);
  }

  get isDown(): boolean {
    return this.#failuresInARow >= FAILURES_TO_PAUSE;
  }

  /** Sends the calls in order, in one request if the provider allows. Rejects only when the signal aborts. */
  async send(calls: readonly Call[], options: SendOptions): Promise<Outcome[]> {
    if (calls.length > this.batchSize) return this.#sendInTwo(calls, this.batchSize, options);
    const reply = await this.throttle.run(() => this.#attempt(calls, options), options.signal);
    const outcomes = reply instanceof RpcFailure ? calls.map(() => reply) : reply;
    if (calls.length === 1) return outcomes;

    const half = Math.ceil(calls.length / 2);
    const refusal = outcomes.filter(isFailure).find((failure) => failure.match(/batch/i));
    if (refusal !== undefined && refusal.kind !== "rate-limit") {
      const stated = Number(refusal.match(/(?:max\w*|limit\w*|more than|up to|exceeds?)\D{0,20}(\d+)/i)?.[1]);
      const isOff = refusal.match(/not (supported|allowed)|disabled|unsupported/i) !== null;
      this.#batchLimit.lower(stated < calls.length ? stated : isOff ? 1 : half);
      return this.send(calls, options);
    }
    if (reply instanceof RpcFailure && ["rejected", "unauthorized", "unsupported"].includes(reply.kind)) {
      // The provider has not said whether it minds the batch or a call in it. The halves will tell.
      const retried = await this.#sendInTwo(calls, half, options);
      if (!retried.some(isFailure)) this.#batchLimit.lower(half);
      return retried;
    }
    return outcomes;
  }

  async #sendInTwo(calls: readonly Call[], size: number, options: SendOptions): Promise<Outcome[]> {
    const first = await this.send(calls.slice(0, size), options);
    const rest = calls.slice(size);
    const stop = first.filter(isFailure).find(({ kind }) => ENDPOINT_FAILURES.has(kind) || kind === "unauthorized");
    return first.concat(stop === undefined ? await this.send(rest, options) : rest.map(() => stop));
  }

  async #attempt(calls: readonly Call[], options: SendOptions): Promise<Outcome[] | RpcFailure> {
    const { clock, requests } = this.#tools;
    if (this.pausedUntil > clock.now()) await clock.sleep(this.pausedUntil - clock.now(), options.signal);
    for (const { method } of calls) requests.set(method, (requests.get(method) ?? 0) + 1);
    const round = this.#round;
    const reply = await this.#post(calls, options);
    const failures = reply instanceof RpcFailure ? [reply] : reply.filter(isFailure);
    const failure = failures.find(({ kind }) => ENDPOINT_FAILURES.has(kind));
    if (failure?.kind === "rate-limit" || failure?.kind === "timeout") this.throttle.slowDown();
    if (failure === undefined) {
      this.#failuresInARow = 0;
      this.throttle.speedUp();
    } else if (round === this.#round) this.#countFailure(failure);
    return reply;
  }

  #countFailure({ retryAfterMs }: RpcFailure): void {
    const { clock } = this.#tools;
    this.#round++;
    this.#failuresInARow++;
    if (!this.isDown) return;
    const waitMs = retryAfterMs ?? backoffMs(clock, this.#failuresInARow - FAILURES_TO_PAUSE + 1, this.backoffMs);
    this.pausedUntil = clock.now() + waitMs;
  }

  async #post(calls: readonly Call[], options: SendOptions): Promise<Outcome[] | RpcFailure> {
    const { clock, transport } = this.#tools;
    const { signal, timeoutMs, maxBytes = MAX_REPLY_BYTES } = options;
    const { redact } = this;
    const path = calls[0]?.path;
    const request: HttpRequest =
      path === undefined
        ? { ...this.#target, body: encodeCalls(calls), maxBytes }
        : { ...this.#target, method: "GET", url: resourceUrl(this.#target.url, path), body: "", maxBytes };
    const reply = await exchange(request, { clock, transport, redact, timeoutMs }, signal);
    if (reply instanceof RpcFailure) return reply;
    const context = { now: clock.now(), redact };
    return path === undefined ? decodeReply(reply, calls, context) : decodeResource(reply, context);
  }
}

/** A provider's key may be in the base's path or in its query, so both are kept. */
function resourceUrl(base: string, path: string): string {
  const url = new URL(base);
  const [resource = "", query] = path.split("?");
  url.pathname = url.pathname.replace(/\/$/, "") + resource;
  url.search = [url.search.slice(1), query].filter(Boolean).join("&");
  return url.href;
}

function isFailure(outcome: Outcome): outcome is RpcFailure {
  return outcome instanceof RpcFailure;
}
