import { untilAborted } from "../../runtime/engine/until-aborted.js";
import { systemClock } from "../../runtime/model/clock.js";
import type { Environment } from "../../runtime/model/environment.js";
import { messageOf } from "../../runtime/model/errors.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Project } from "../../runtime/model/project.js";
import type { Standby } from "../../runtime/operations/metrics.js";
import { isTransient } from "../../runtime/store/connection-errors.js";
import type { Database } from "../../runtime/store/database.js";
import { type Deployment, type HandlerCode, selectDeployment, unlessMissing } from "../../runtime/store/deployment.js";
import { describeHolder, type Holder, thisHolder } from "../../runtime/store/heartbeats.js";
import { keepLease, ServerChanged } from "../../runtime/store/keep-lease.js";
import { LeaseLost } from "../../runtime/store/lease.js";
import { type Leased, leaseStore } from "../../runtime/store/prepare-store.js";
import { explainFailure } from "../../runtime/store/refusal.js";
import { orReconnect } from "../../runtime/store/silence.js";
import { isCaughtUp, LeaseHeld, liveHolders } from "../../runtime/store/standby.js";
import { queriesOn } from "../../runtime/store/transaction.js";

export type WriterOptions = {
  readonly env: Environment;
  readonly database: Database;
  readonly schemaName: string;
  readonly project: Project;
  /** Undefined for all. */
  readonly chains: readonly number[] | undefined;
  readonly logger: Logger;
  readonly code?: HandlerCode | undefined;
  /** The id of the tables that it may write, once that is known. */
  readonly version?: () => string | undefined;
};

export type RunOptions = {
  /** Deletes the rows first, and waits for no other writer. */
  readonly reset: boolean;
  /** A lease that the caller has taken already. */
  readonly leased?: Leased | undefined;
  readonly signal: AbortSignal;
  /** It has begun to stand by for these tables. */
  readonly onStandby: (deployment: Deployment) => void;
};

/** Its signal aborts when the process is to stop, or the lease is gone. */
type Work = (leased: Leased, signal: AbortSignal) => Promise<void>;

const POLL_MS = 250;
const RETRY_MS = 1_000;

/** Makes this process a schema's writer as soon as no other is, and a standby again if another takes over. */
export class Writer {
  /** Set while it waits. */
  standby: Standby | undefined;
  readonly holder: Holder;
  readonly #options: WriterOptions;

  constructor(options: WriterOptions) {
    this.#options = options;
    this.holder = thisHolder(options.env);
  }

  async run(options: RunOptions, work: Work): Promise<void> {
    const { database, schemaName, project, chains, code, version } = this.#options;
    const { reset, signal } = options;
    // One process has the embedded database to itself.
    if (database.kind === "embedded") {
      return work(
        options.leased ??
          (await leaseStore(database, schemaName, project, { reset, chains, code, version: version?.() })),
        signal,
      );
    }
    let leased = options.leased ?? (await this.#acquire(options));
    while (leased !== undefined && (await this.#isLostDuring(work, leased, signal))) {
      leased = await this.#acquire({ ...options, reset: false });
    }
  }

  async #isLostDuring(work: Work, leased: Leased, signal: AbortSignal): Promise<boolean> {
    const { database, schemaName, logger } = this.#options;
    const { lost, release } = keepLease(database, { schemaName, epoch: leased.epoch, holder: this.holder });
    try {
      await work(leased, AbortSignal.any([signal, lost]));
      lost.throwIfAborted();
      return false;
    } catch (error) {
      if (!(error instanceof LeaseLost || error instanceof ServerChanged)) throw error;
      if (!(error instanceof LeaseLost && (await this.#hasMoved()))) logger.warn(error.message);
      return true;
    } finally {
      await release();
    }
  }

  /** A redeploy or a rollback has put other tables in the schema, which its caller reports. */
  async #hasMoved(): Promise<boolean> {
    const { database, schemaName, version } = this.#options;
    const isOther = (stored: Deployment | undefined): boolean => version !== undefined && stored?.version !== version();
    return unlessMissing(selectDeployment(queriesOn(database.pool, schemaName))).then(isOther, () => false);
  }

  /** Undefined if the signal aborts first. */
  async #acquire({ reset, signal, onStandby }: RunOptions): Promise<Leased | undefined> {
    const { database, schemaName, project, chains, code, version, logger } = this.#options;
    const claim = { reset, chains, code, holder: this.holder, unlessHeld: !reset };
    let isAway = false;
    while (!signal.aborted) {
      try {
        if (!(await untilAborted(this.#goesOnWaiting(), signal))) {
          const leased = await untilAborted(
            leaseStore(database, schemaName, project, { ...claim, version: version?.() }),
            signal,
          );
          if (this.standby) logger.info(`Taking over from ${this.standby.writer}.`);
          this.standby = undefined;
          return leased;
        }
        isAway = false;
      } catch (error) {
        if (signal.aborted) break;
        if (error instanceof LeaseHeld) {
          this.standby = { writer: describeHolder(error.holder), isReady: this.standby?.isReady ?? false };
          logger.info(`Standing by: ${this.standby.writer} is indexing, and this one takes over when that stops.`);
          onStandby(error.deployment);
          continue;
        }
        if (!isTransient(error)) throw explainFailure(error, "show the lease");
        if (!isAway) logger.warn(`Waiting for the database. ${messageOf(error)}`);
        isAway = true;
      }
      await systemClock.sleep(isAway ? RETRY_MS : POLL_MS, signal).catch(() => {});
    }
    return undefined;
  }

  /** False once there is another writer or none. The project is then compared with the stored one again. */
  async #goesOnWaiting(): Promise<boolean> {
    const { database, schemaName, chains } = this.#options;
    if (this.standby === undefined) return false;
    const db = queriesOn(database.pool, schemaName);
    const look = async (): Promise<Standby | undefined> => {
      const [writer] = await liveHolders(db, schemaName, chains);
      return writer && { writer: describeHolder(writer), isReady: await isCaughtUp(db) };
    };
    const seen = await orReconnect(database, unlessMissing(look()));
    if (seen?.writer !== this.standby.writer) return false;
    this.standby = seen;
    return true;
  }
}
