import { SluiceError } from "../../model/errors.js";
import type { BlockRange } from "../../model/item.js";
import type { SourceTools } from "../source.js";
import { Endpoint, type EndpointSettings } from "./endpoint.js";
import { type FailureKind, RpcFailure } from "./failure.js";
import type { Call, Outcome } from "./reply.js";
import { backoffMs, untilAborted } from "./timing.js";
import type { Transport } from "./transport.js";
import { unservedError } from "./unserved-error.js";

export type PoolOptions<Settings extends EndpointSettings> = SourceTools & {
  readonly chainId: number;
  readonly endpoints: readonly Settings[];
  readonly transport: Transport;
  /**
   * Runs before an endpoint's first use and after each outage. Gives the history that the node says it holds.
   * A `SluiceError` from it, as for a node of another chain, stops the whole pool.
   */
  readonly inspect: (session: Session<Settings>) => Promise<Partial<BlockRange>>;
};

/** What a request needs of an endpoint. */
export type Need = {
  /** Blocks that it must hold. Without them, the request is about the head. */
  readonly blocks?: BlockRange;
  /** Near the head, where `realtime` endpoints come first. */
  readonly live: boolean;
  /** To be asked last. */
  readonly avoid?: readonly Endpoint[] | undefined;
  readonly signal: AbortSignal;
};

/** One try on one endpoint. */
export type Session<Settings extends EndpointSettings = EndpointSettings> = {
  readonly endpoint: Endpoint<Settings>;
  /** The last block that the endpoint holds. */
  readonly toBlock: number;
  /** How often this request has failed on this endpoint. */
  readonly failures: number;
  send(calls: readonly Call[], maxBytes?: number): Promise<Outcome[]>;
};

type Member<Settings extends EndpointSettings> = {
  readonly endpoint: Endpoint<Settings>;
  holds: BlockRange;
  inspection: Promise<void> | undefined;
  isInspected: boolean;
  /** From its errors. A balancer may have both pruned and full nodes behind it, so this only ranks it lower. */
  prunedBelow: number;
  demotedUntil: number;
  /** When its trouble was last logged. Undefined once its recovery has been. */
  warnedAt: number | undefined;
};

/** One request's record on one endpoint. `repeats` counts failures in a row of the kind of the last. */
type Tries = { readonly failures: number; readonly repeats: number; readonly notBefore: number; last?: RpcFailure };

const NO_TRIES: Tries = { failures: 0, repeats: 0, notBefore: 0 };
const ROLES = { live: ["realtime", "sync", "fallback"], history: ["sync", "fallback", "realtime"] };
/** Answers that trying again cannot change, and how many in a row are believed. */
const REFUSALS: { readonly [Kind in FailureKind]?: number } = {
  unauthorized: 3,
  unsupported: 3,
  pruned: 4,
  missing: 8,
};
/** Most failures are chance, so the first few retries hardly wait. */
const QUICK_TRIES = 3;
const QUICK_TRIES_IN_A_ROW: { readonly [Kind in FailureKind]?: number } = {
  "rate-limit": 1,
  quota: 0,
  pruned: 1,
  missing: 1,
};
const QUICK_RETRY_MS = 10;
const DEMOTION_MS = 60_000;
const STALLED_AFTER_MS = 3_000;

/** A chain's endpoints. It picks one for each request, and goes on trying them until one gives an answer. */
export class Pool<Settings extends EndpointSettings = EndpointSettings> {
  readonly requests = new Map<string, number>();
  readonly #options: PoolOptions<Settings>;
  readonly #members: readonly Member<Settings>[];
  readonly #stalls = new Map<object, string>();
  readonly #closing = new AbortController();
  #fatal: unknown;

  constructor(options: PoolOptions<Settings>) {
    const { clock, transport } = options;
    this.#options = options;
    this.#members = options.endpoints.map((settings) => ({
      endpoint: new Endpoint(settings, { clock, transport, requests: this.requests }),
      holds: { fromBlock: settings.fromBlock ?? 0, toBlock: settings.toBlock ?? Infinity },
      inspection: undefined,
      isInspected: false,
      prunedBelow: 0,
      demotedUntil: 0,
      warnedAt: undefined,
    }));
  }

  get endpoints(): Endpoint<Settings>[] {
    return this.#members.map((member) => member.endpoint);
  }

  /** Aborts when the pool is closed. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  get waitingFor(): string | undefined {
    return this.#stalls.values().next().value;
  }

  /** The endpoint that such a request would go to now, if any holds its blocks. */
  preferred(need: Omit<Need, "signal">): Endpoint<Settings> | undefined {
    return this.#rank(need, new Map())[0]?.endpoint;
  }

  /** The last block that one endpoint can serve along with this one. */
  reach(block: number): number {
    const holders = this.#members.filter(({ holds }) => holds.fromBlock <= block);
    return Math.max(block, ...holders.map(({ holds }) => holds.toBlock));
  }

  /** Starts on every endpoint, so that a wrong fallback is found now and not on the day that it is needed. */
  inspectAll(): void {
    for (const member of this.#members) {
      member.isInspected = false;
      this.#inspect(member, this.#session(member, NO_TRIES, this.closed)).catch((error: unknown) => {
        if (error instanceof RpcFailure && this.#members.length > 1) this.#warn(member, error);
      });
    }
  }

  demote(endpoint: Endpoint): void {
    const member = this.#members.find((candidate) => candidate.endpoint === endpoint);
    if (member !== undefined) member.demotedUntil = this.#options.clock.now() + DEMOTION_MS;
  }

  /** Repeats the task, here or elsewhere, for as long as it throws an `RpcFailure` that time can mend. */
  async run<T>(need: Need, task: (session: Session<Settings>) => Promise<T>): Promise<T> {
    const { clock } = this.#options;
    const tries = new Map<Member<Settings>, Tries>();
    let failingSince: number | undefined;
    try {
      for (;;) {
        const member = await this.#pick(need, tries);
        const before = tries.get(member) ?? NO_TRIES;
        const session = this.#session(member, before, need.signal);
        try {
          if (!member.isInspected) {
            // It may turn out not to hold the blocks, so the choice is made again.
            await untilAborted(this.#inspect(member, this.#session(member, before, this.closed)), need.signal);
            continue;
          }
          const result = await task(session);
          this.#noteSuccess(member);
          return result;
        } catch (error) {
          if (!(error instanceof RpcFailure)) throw error;
          const after = this.#noteFailure(member, error, before, need);
          tries.set(member, after);
          failingSince ??= clock.now();
          const isStalled =
            member.endpoint.isDown || error.kind === "timeout" || after.notBefore - failingSince > STALLED_AFTER_MS;
          if (isStalled) this.#stalls.set(tries, `${member.endpoint.host} ${error.message}.`);
          if (error.kind === "quota" || (isStalled && REFUSALS[error.kind] === undefined)) this.#warn(member, error);
        }
      }
    } finally {
      this.#stalls.delete(tries);
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#options.transport.close();
  }

  async #pick(need: Need, tries: Map<Member<Settings>, Tries>): Promise<Member<Settings>> {
    const { clock } = this.#options;
    const readyAt = (member: Member<Settings>): number =>
      Math.max(member.endpoint.pausedUntil, tries.get(member)?.notBefore ?? 0);
    for (;;) {
      need.signal.throwIfAborted();
      if (this.#fatal !== undefined) throw this.#fatal;
      const ranked = this.#rank(need, tries);
      if (ranked.length === 0) throw this.#unserved(need, tries);
      const ready = ranked.find((member) => readyAt(member) <= clock.now());
      if (ready !== undefined) return ready;
      await clock.sleep(Math.max(1, Math.min(...ranked.map(readyAt)) - clock.now()), need.signal);
    }
  }

  #rank({ blocks, live, avoid }: Omit<Need, "signal">, tries: Map<Member<Settings>, Tries>): Member<Settings>[] {
    const now = this.#options.clock.now();
    const highest = Math.max(...this.#members.map(({ holds }) => holds.toBlock));
    const { fromBlock, toBlock } = blocks ?? { fromBlock: Infinity, toBlock: highest };
    const penalty = (member: Member<Settings>): number => {
      const { endpoint } = member;
      // An endpoint that is down gets one request at a time, to find out whether it is back.
      const isProbed = endpoint.isDown && endpoint.throttle.inFlight > 0;
      const isDoubted =
        isProbed || avoid?.includes(endpoint) || member.demotedUntil > now || member.prunedBelow > fromBlock;
      return (tries.get(member)?.failures ?? 0) + (isDoubted ? 1.5 : 0);
    };
    const role = ({ endpoint }: Member<Settings>): number =>
      ROLES[live ? "live" : "history"].indexOf(endpoint.settings.role);
    return this.#members
      .filter(({ holds }) => holds.fromBlock <= fromBlock && toBlock <= holds.toBlock)
      .filter((member) => !hasRefused(tries.get(member)))
      .sort((a, b) => penalty(a) - penalty(b) || role(a) - role(b));
  }

  #session({ endpoint, holds }: Member<Settings>, { failures }: Tries, signal: AbortSignal): Session<Settings> {
    // With somewhere else to go, a first try is given up sooner.
    const timeoutMs = failures === 0 && this.#members.length > 1 ? endpoint.stallTimeoutMs : endpoint.timeoutMs;
    return {
      endpoint,
      toBlock: holds.toBlock,
      failures,
      send: (calls, maxBytes) => endpoint.send(calls, { signal, timeoutMs, maxBytes }),
    };
  }

  #inspect(member: Member<Settings>, session: Session<Settings>): Promise<void> {
    const { fromBlock = 0, toBlock = Infinity } = member.endpoint.settings;
    member.inspection ??= this.#options
      .inspect(session)
      .then((told) => {
        member.isInspected = true;
        member.holds = {
          fromBlock: Math.max(fromBlock, told.fromBlock ?? 0),
          toBlock: Math.min(toBlock, told.toBlock ?? Infinity),
        };
      })
      .catch((error: unknown) => {
        if (error instanceof SluiceError) this.#fatal = error;
        throw error;
      })
      .finally(() => (member.inspection = undefined));
    return member.inspection;
  }

  #noteFailure(member: Member<Settings>, failure: RpcFailure, before: Tries, need: Need): Tries {
    const { clock, logger, chainId } = this.#options;
    const { endpoint } = member;
    const { kind } = failure;
    logger.debug(`Chain ${chainId}: ${endpoint.host} ${failure.message}.`);
    // Another node may be listening when the address answers again.
    if (endpoint.isDown && (kind === "unavailable" || kind === "timeout")) member.isInspected = false;
    if (kind === "quota" || kind === "unauthorized" || kind === "timeout") this.demote(endpoint);
    if (kind === "unauthorized" && this.#members.length > 1) this.#warn(member, failure);
    if (kind === "pruned" || kind === "missing") {
      const stated = Number(failure.match(/(?:base|lowest|earliest|oldest)\D{0,30}(0x[\da-f]+|\d+)/i)?.[1] ?? 0);
      member.prunedBelow = Math.max(member.prunedBelow, stated, (need.blocks?.fromBlock ?? -1) + 1);
    }
    const failures = before.failures + 1;
    const repeats = kind === before.last?.kind ? before.repeats + 1 : 1;
    const slowTries = Math.max(failures - QUICK_TRIES, repeats - (QUICK_TRIES_IN_A_ROW[kind] ?? QUICK_TRIES));
    const waitMs =
      failure.retryAfterMs ??
      (slowTries > 0 ? backoffMs(clock, slowTries, endpoint.backoffMs) : backoffMs(clock, failures, QUICK_RETRY_MS));
    return { failures, repeats, notBefore: clock.now() + waitMs, last: failure };
  }

  #noteSuccess(member: Member<Settings>): void {
    const { clock, logger, chainId } = this.#options;
    if (member.warnedAt === undefined || this.#stalls.size > 1 || member.demotedUntil > clock.now()) return;
    member.warnedAt = undefined;
    logger.info(`Chain ${chainId}: ${member.endpoint.host} is answering again.`);
  }

  #warn(member: Member<Settings>, failure: RpcFailure): void {
    const { clock, logger, chainId } = this.#options;
    if (member.warnedAt !== undefined && clock.now() - member.warnedAt < 5 * DEMOTION_MS) return;
    member.warnedAt = clock.now();
    const cause = failure.kind === "quota" ? `has run out of quota: it ${failure.message}` : failure.message;
    const next = this.#members.length > 1 ? "using the other endpoints meanwhile" : "still trying";
    logger.warn(`Chain ${chainId}: ${member.endpoint.host} ${cause}; ${next}.`);
  }

  #unserved({ blocks }: Need, tries: Map<Member<Settings>, Tries>): SluiceError {
    const refusals = [...tries].flatMap(([{ endpoint }, tried]) =>
      tried.last !== undefined && hasRefused(tried) ? [{ host: endpoint.host, failure: tried.last }] : [],
    );
    const starts = this.#members.map(({ holds, prunedBelow }) => Math.max(holds.fromBlock, prunedBelow));
    return unservedError(this.#options.chainId, blocks?.fromBlock, refusals, starts);
  }
}

function hasRefused(tries: Tries | undefined): boolean {
  return tries?.last !== undefined && tries.repeats >= (REFUSALS[tries.last.kind] ?? Infinity);
}
