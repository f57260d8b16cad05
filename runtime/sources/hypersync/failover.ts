import { messageOf, SluiceError } from "../../model/errors.js";
import { type FailureKind, RpcFailure } from "../rpc/failure.js";
import { backoffMs, withScope } from "../rpc/timing.js";
import type { SourceTools } from "../source.js";

export type Attempt<T> = (signal: AbortSignal) => Promise<T>;

type Options = SourceTools & { readonly chainId: number; readonly host: string; readonly hasRpc: boolean };

const FIRST_BACKOFF_MS = 200;
const FAILURES_BEFORE_DOWN = 4;
/** While RPC stands in, HyperSync is tried this often. */
const REST_MS = 30_000;
/** Trying again cannot help with these. */
const REFUSALS: readonly FailureKind[] = ["unauthorized", "unsupported", "rejected", "missing"];

/** Retries HyperSync, with one wait for all calls, and lets RPC stand in while it is down. */
export class Failover {
  readonly #options: Options;
  #failures = 0;
  #notBefore = 0;
  /** Counts waits, so that calls that fail together count as one failure. */
  #round = 0;
  #outage: string | undefined;
  #isRefused = false;
  #hasReportedRpc = false;

  constructor(options: Options) {
    this.#options = options;
  }

  /** Set while HyperSync is down: a sentence with the host and the cause. */
  get outage(): string | undefined {
    return this.#outage;
  }

  /** Rejects when neither can ever answer. */
  run<T>(byHyperSync: Attempt<T>, byRpc: Attempt<T> | undefined, parents: readonly AbortSignal[]): Promise<T> {
    const { clock } = this.#options;
    return withScope(parents, async (signal) => {
      let standIn: Promise<{ value: T }> | undefined;
      for (let failures = 0; ;) {
        if (this.#isRefused && byRpc) return byRpc(signal);
        const waitMs = this.#notBefore - clock.now();
        // RPC may be down as well, so HyperSync is still tried, and the first answer wins.
        if (waitMs > 0 && byRpc && this.#outage !== undefined) standIn ??= this.#standIn(byRpc, signal);
        const round = this.#round;
        const step = waitMs > 0 ? clock.sleep(waitMs, signal) : this.#try(byHyperSync, signal);
        try {
          const answer = await Promise.race(standIn === undefined ? [step] : [step, standIn]);
          if (answer !== undefined) return answer.value;
        } catch (error) {
          if (!(error instanceof RpcFailure)) throw error;
          if (REFUSALS.includes(error.kind)) this.#refuse(error);
          else if (round === this.#round) this.#pause(error, Math.max(++failures, ++this.#failures));
        }
      }
    });
  }

  /** Takes HyperSync to be down, though its calls succeed. */
  suspend(failure: RpcFailure): void {
    this.#pause(failure, FAILURES_BEFORE_DOWN);
  }

  async #try<T>(attempt: Attempt<T>, signal: AbortSignal): Promise<{ value: T }> {
    const { chainId, host, logger } = this.#options;
    const round = this.#round;
    const value = await attempt(signal);
    if (round === this.#round) {
      if (this.#outage !== undefined) logger.info(`Chain ${chainId}: HyperSync (${host}) is answering again.`);
      this.#outage = undefined;
      this.#failures = 0;
    }
    return { value };
  }

  /** Never rejects: a fallback that cannot serve must not stop an indexer whose source will be back. */
  #standIn<T>(byRpc: Attempt<T>, signal: AbortSignal): Promise<{ value: T }> {
    return new Promise((resolve) => {
      byRpc(signal).then(
        (value) => resolve({ value }),
        (error: unknown) => {
          if (signal.aborted || this.#hasReportedRpc) return;
          this.#hasReportedRpc = true;
          this.#options.logger.warn(`RPC cannot stand in for HyperSync. ${messageOf(error)}`);
        },
      );
    });
  }

  #pause(failure: RpcFailure, failures: number): void {
    const { chainId, clock, hasRpc, logger } = this.#options;
    const isDown = failures >= FAILURES_BEFORE_DOWN || (failure.retryAfterMs ?? 0) >= REST_MS / 10;
    const backoff = isDown && hasRpc ? REST_MS : backoffMs(clock, failures, FIRST_BACKOFF_MS);
    this.#notBefore = clock.now() + (failure.retryAfterMs ?? backoff);
    this.#round++;
    const sentence = this.#describe(failure);
    if (isDown && this.#outage === undefined) {
      logger.warn(`Chain ${chainId}: ${sentence} ${hasRpc ? "RPC stands in until it is back." : "Waiting for it."}`);
    } else {
      logger.debug(`Chain ${chainId}: ${sentence}`);
    }
    if (isDown) this.#outage = sentence;
  }

  #refuse(failure: RpcFailure): void {
    const { chainId, hasRpc, logger } = this.#options;
    const message = `Chain ${chainId}: ${this.#describe(failure)}`;
    const advice = failure.kind === "unauthorized" ? "Check ENVIO_API_TOKEN. " : "";
    if (!hasRpc) {
      throw new SluiceError(message, { hint: `${advice}To read the chain by RPC, set ENVIO_RPC_URL_${chainId}.` });
    }
    if (!this.#isRefused) logger.warn(`${message} ${advice}The chain is read by RPC from now on.`);
    this.#isRefused = true;
    this.#outage = this.#describe(failure);
    this.#round++;
  }

  #describe({ kind, message }: RpcFailure): string {
    const limit = kind === "rate-limit" ? ", which is its rate limit" : "";
    return `HyperSync (${this.#options.host}) ${message}${limit}.`;
  }
}
