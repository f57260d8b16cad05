import { type Connection, DatabaseError, type Pool, type Submittable } from "pg";
import { messageOf } from "../model/errors.js";
import type { Logger } from "../model/logger.js";
import { gateKey } from "../store/readers-gate.js";
import { ApiError } from "./api-error.js";
import { type Limits, pastLimit, responseTooLarge } from "./limits.js";
import type { Plan, Sql } from "./planner.js";
import { ROW_LIMIT_MARK } from "./tables/pages.js";

export type Result = {
  /** JSON text, as PostgreSQL wrote it. */
  readonly data: string;
  /** Where a stream goes on. Undefined if there were no rows. */
  readonly cursor: string | undefined;
};

export type Outcome = Result | ApiError;

/** The tables are being made anew, or are not the ones that the catalog describes. */
export class TablesMissing extends ApiError {
  constructor() {
    super("unexpected", "the indexer's tables are not ready; try again shortly");
  }
}

/** The same statement may work later. */
export function mayPass({ code }: ApiError): boolean {
  return code === "unexpected" || code === "time-limit-exceeded";
}

/** No such table, column, type or schema; or a deadlock with the transaction that drops them. */
const MISSING = new Set(["42P01", "42703", "42704", "3F000", "40P01"]);
const CANCELLED = "57014";
const BAD_ESCAPE = "22025";
/** A server that is there has cancelled the query by then. After a failover, a connection can hang for many minutes. */
const SILENCE_MS = 5000;
const REPEAT_WARNING_MS = 60_000;

type Fields = (string | null)[];

/** Runs plans on the API's own connections. */
export class Executor {
  readonly #pool: Pool;
  readonly #limits: Limits;
  readonly #logger: Logger;
  readonly #settings: Sql;
  #warned: { readonly message: string; readonly at: number } | undefined;

  constructor(pool: Pool, schemaName: string, limits: Limits, logger: Logger) {
    this.#pool = pool;
    this.#limits = limits;
    this.#logger = logger;
    // Timestamps are written in the session's zone. Compiling a deep query takes seconds and cannot be cancelled.
    const settings = { statement_timeout: limits.timeoutMs, TimeZone: "UTC", jit: "off" };
    const calls = Object.entries(settings).map(([name, value]) => `set_config('${name}', '${value}', true)`);
    calls.push(`pg_advisory_xact_lock_shared(${gateKey(schemaName)})`);
    this.#settings = { text: `select ${calls.join(", ")}`, values: [] };
  }

  /** Resolves no later than the time limit, however long the wait for a connection is, and never rejects. */
  attempt(source: Plan["source"]): Promise<Outcome> {
    if (typeof source === "string") return Promise.resolve({ data: source, cursor: undefined });
    return new Promise((resolve) => {
      let late = false;
      const timer = setTimeout(() => {
        late = true;
        resolve(this.#tooSlow());
      }, this.#limits.timeoutMs);
      const finish = (outcome: Fields | Error): void => {
        clearTimeout(timer);
        if (!Array.isArray(outcome)) return resolve(this.#explain(outcome));
        const [data, cursor] = outcome;
        if (typeof data === "string") return resolve({ data, cursor: cursor ?? undefined });
        resolve(responseTooLarge());
      };
      this.#pool.connect((error, client, release) => {
        if (client === undefined) return finish(error ?? new Error("No connection."));
        if (late) return release();
        // A lost connection fails the query too, and an event with no listener would end the process.
        client.on("error", ignore);
        const hangUp = setTimeout(() => client.connection.stream.destroy(), this.#limits.timeoutMs + SILENCE_MS);
        const done = (outcome: Fields | Error): void => {
          clearTimeout(hangUp);
          client.off("error", ignore);
          release(!Array.isArray(outcome) && !isStatementError(outcome));
          finish(outcome);
        };
        client.query(new Pipeline([this.#settings, source], done));
      });
    });
  }

  #tooSlow(): ApiError {
    return pastLimit("timeoutMs", `the query took longer than ${this.#limits.timeoutMs} ms`);
  }

  #explain(error: unknown): ApiError {
    if (error instanceof DatabaseError) {
      const { code = "", message } = error;
      if (code === CANCELLED) return this.#tooSlow();
      if (MISSING.has(code)) return new TablesMissing();
      if (message.includes(ROW_LIMIT_MARK)) {
        return pastLimit("rows", `a list has more than ${this.#limits.rows} rows; read it in pages`);
      }
      if (code.startsWith("22")) return new ApiError(code === BAD_ESCAPE ? "bad-request" : "data-exception", message);
    }
    this.#warn(`A GraphQL query failed in the database: ${messageOf(error)}`);
    return new ApiError("unexpected", "database query error");
  }

  /** In an outage every request fails alike, and would fill the log. */
  #warn(message: string): void {
    const now = performance.now();
    if (message === this.#warned?.message && now - this.#warned.at < REPEAT_WARNING_MS) return;
    this.#warned = { message, at: now };
    this.#logger.warn(message);
  }
}

function ignore(): void {}

/** The connection is as good as before. Classes 08 and 57P are the ones that end it. */
function isStatementError(error: unknown): boolean {
  return error instanceof DatabaseError && !/^(08|57P)/.test(error.code ?? "08");
}

/**
 * Statements sent in one round trip, before one Sync. That makes them one transaction, so local settings of the first
 * hold for the rest and are gone afterwards, behind a pooler too. It reports the last row.
 */
class Pipeline implements Submittable {
  readonly #statements: readonly Sql[];
  readonly #done: (outcome: Fields | Error) => void;
  #row: Fields = [];

  constructor(statements: readonly Sql[], done: (outcome: Fields | Error) => void) {
    this.#statements = statements;
    this.#done = done;
  }

  submit(connection: Connection): void {
    connection.stream.cork();
    for (const { text, values } of this.#statements) {
      connection.parse({ name: "", text, types: [] }, true);
      connection.bind({ values: [...values] }, true);
      connection.execute({}, true);
    }
    connection.sync();
    connection.stream.uncork();
  }

  handleDataRow({ fields }: { fields: Fields }): void {
    this.#row = fields;
  }

  handleCommandComplete(): void {}

  /** `pg` calls either this or `handleReadyForQuery`, never both. */
  handleError(error: Error): void {
    this.#done(error);
  }

  handleReadyForQuery(): void {
    this.#done(this.#row);
  }
}
