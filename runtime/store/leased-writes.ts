import { sql } from "kysely";
import type { Pool } from "pg";
import { SluiceError } from "../model/errors.js";
import { beginWrite, endTransactions, type Held } from "./lease.js";
import { explainFailure } from "./refusal.js";
import { inTransaction, type Transaction } from "./transaction.js";

type Work<T> = (transaction: Transaction, held: Held) => Promise<T>;

/** The writer's memory is ahead of the database. */
export class CommitsLost extends SluiceError {}

/** The transactions of one lease, one at a time. Each checks that the database still has the one before it. */
export class LeasedWrites {
  readonly #pool: Pool;
  readonly #schemaName: string;
  readonly #epoch: number;
  #last: Promise<unknown> = Promise.resolve();
  #commitCount = 0;

  constructor(pool: Pool, schemaName: string, epoch: number) {
    this.#pool = pool;
    this.#schemaName = schemaName;
    this.#epoch = epoch;
  }

  run<T>(action: string, work: Work<T>): Promise<T> {
    return this.#inTurn(action, work, async ({ db }) => {
      const held = await beginWrite(db, this.#schemaName, this.#epoch);
      // A replica that was behind can be promoted between two commits, without one query failing.
      if (held.commitCount > this.#commitCount) return held;
      throw new CommitsLost("The database has lost its latest commits, as in a failover to a replica that was behind.");
    });
  }

  /**
   * For a writer that has forgotten all it knew. A transaction that it left on a lost connection is ended first, and
   * has committed or never will by the time that the work begins.
   */
  startOver<T>(action: string, work: Work<T>): Promise<T> {
    return this.#inTurn(action, work, async ({ db }) => {
      await endTransactions(sql`${this.#epoch}`).execute(db);
      return beginWrite(db, this.#schemaName, this.#epoch);
    });
  }

  #inTurn<T>(action: string, work: Work<T>, begin: (transaction: Transaction) => Promise<Held>): Promise<T> {
    const write = async (): Promise<T> => {
      try {
        const [held, result] = await inTransaction(this.#pool, this.#schemaName, async (transaction) => {
          const held = await begin(transaction);
          return [held, await work(transaction, held)] as const;
        });
        this.#commitCount = held.commitCount;
        return result;
      } catch (error) {
        throw explainFailure(error, action);
      }
    };
    return (this.#last = this.#last.then(write, write));
  }
}
