import { SluiceError } from "../../runtime/model/errors.js";
import { hasReached, isBuilt, warmUp } from "../../runtime/store/versions/build.js";
import { finishTakeOver, isBusy, type TakenOver, takeOver } from "../../runtime/store/versions/take-over.js";
import type { Version } from "../../runtime/store/versions/versions.js";
import type { Place } from "./place-project.js";
import { tellingWait } from "./telling-wait.js";

const FIRST_RETRY_MS = 1000;
/** Each try makes queries wait for a moment. */
const LONGEST_RETRY_MS = 30_000;
/** How far back the served rows may go in a take-over, unless the build can come no closer. */
const STALE_TARGET_MS = 2000;

/** Decides when a build takes over. One that cannot goes on indexing, says why and tries again. */
export class Promotion {
  /** What is left to do after the take-over. It can take long, and indexing does not wait for it. */
  finishing: Promise<void> | undefined;
  readonly #place: Place;
  /** The live version as it was a moment ago. Both follow the head, so either may be a block ahead at any instant. */
  #target: { readonly version: Version; readonly seenAt: number; readonly lastChaseMs: number } | undefined;
  #isWarm = false;
  #failures = 0;
  #notBefore = 0;
  #lastProblem: string | undefined;

  constructor(place: Place) {
    this.#place = place;
  }

  /** Says whether it has taken over. */
  async consider(next: Version, live: Version | undefined): Promise<boolean> {
    const { database, schemaName } = this.#place;
    if (live === undefined || Date.now() < this.#notBefore || !(await isBuilt(database.pool, next))) return false;
    if (!this.#isWarm) {
      await warmUp(database.pool, schemaName, next);
      this.#isWarm = true;
      return false;
    }
    if (!this.#hasCaughtUp(next, live)) return false;
    this.#target = undefined;
    try {
      const taken = await tellingWait(this.#place, "The take-over", takeOver(database.pool, schemaName, next.id));
      if (taken !== undefined) this.finishing = reportTakeOver(this.#place, taken, "The new version is live.");
      return taken !== undefined;
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      this.#postpone(isBusy(error) ? "Long queries or transactions keep the live tables busy." : error.describe());
      return false;
    }
  }

  /** After a crash or a long index, the live version goes on while the build chases the blocks that it had. */
  #hasCaughtUp(next: Version, live: Version): boolean {
    const now = Date.now();
    if (hasReached(next, live)) return true;
    const { version, seenAt, lastChaseMs } = (this.#target ??= { version: live, seenAt: now, lastChaseMs: Infinity });
    if (!hasReached(next, version)) return false;
    const chaseMs = now - seenAt;
    if (chaseMs < STALE_TARGET_MS || chaseMs >= lastChaseMs) return true;
    this.#target = { version: live, seenAt: now, lastChaseMs: chaseMs };
    return false;
  }

  #postpone(problem: string): void {
    if (problem !== this.#lastProblem)
      this.#place.logger.warn(`The take-over waits, and will be tried again. ${problem}`);
    this.#lastProblem = problem;
    this.#notBefore = Date.now() + Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS);
  }
}

/** It also does what was left for after the transaction, and never rejects. */
export async function reportTakeOver({ database, logger }: Place, taken: TakenOver, news: string): Promise<void> {
  logger.info(`${news} The one before is kept for envio rollback, until envio prune.`);
  if (taken.kept.length > 0) logger.info(`Made again on its tables: ${taken.kept.join(", ")}.`);
  for (const warning of await finishTakeOver(database.pool, taken)) logger.warn(warning);
}
