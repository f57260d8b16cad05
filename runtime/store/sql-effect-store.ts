import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { sql } from "kysely";
import { codeOf, SluiceError } from "../model/errors.js";
import { effectFile, readEffectFile, type StoredResult } from "./effect-files.js";
import { createEffectTable, effectTable, storedEffects } from "./effect-tables.js";
import { lockDefinitions } from "./lease.js";
import { explainFailure } from "./refusal.js";
import { DUPLICATE_TABLE } from "./sql-states.js";
import type { EffectCacheRef, EffectStore } from "./store.js";
import type { Queries, Transaction } from "./transaction.js";

/** One transaction under the writer's lease. */
export type Write = <T>(action: string, work: (transaction: Transaction) => Promise<T>) => Promise<T>;

const MAX_KEY_BYTES = 2_000;
const CHUNK_CHARACTERS = 4 * 2 ** 20;

/** A longer key may not fit the primary key's B-tree. */
function idOf(key: string): string {
  return Buffer.byteLength(key) <= MAX_KEY_BYTES ? key : `sha256:${createHash("sha256").update(key).digest("hex")}`;
}

export class SqlEffectStore implements EffectStore {
  readonly #db: Queries;
  readonly #schemaName: string;
  readonly #write: Write;

  constructor(db: Queries, schemaName: string, write: Write) {
    this.#db = db;
    this.#schemaName = schemaName;
    this.#write = write;
  }

  open(ref: EffectCacheRef): Promise<number> {
    return this.#write(`open the cache of the effect ${ref.name}`, async ({ db }) => {
      if (!(await this.#exists(db, ref))) await this.#create(db, ref);
      const { rows } = await sql<{ count: string }>`select count(*) from ${this.#table(ref)}`.execute(db);
      return Number(rows[0]?.count);
    });
  }

  async load(ref: EffectCacheRef, keys: readonly string[]): Promise<Map<string, string>> {
    const keysById = new Map(keys.map((key) => [idOf(key), key]));
    const query = sql<{ id: string; json: string }>`
      select id, coalesce(output::text, 'null') as json from ${this.#table(ref)} where id = any(${[...keysById.keys()]})`;
    try {
      const { rows } = await query.execute(this.#db);
      return new Map(rows.map(({ id, json }) => [keysById.get(id) ?? id, json]));
    } catch (error) {
      throw explainFailure(error, `load results of the effect ${ref.name}`);
    }
  }

  save(ref: EffectCacheRef, results: ReadonlyMap<string, string>): Promise<number> {
    return this.#write(`store results of the effect ${ref.name}`, ({ db }) => this.#insert(db, ref, results));
  }

  async #exists(db: Queries, ref: EffectCacheRef): Promise<boolean> {
    const stored = await storedEffects(db, this.#schemaName);
    return stored.some(({ name, chainId }) => name === ref.name && chainId === ref.chainId);
  }

  async #create(db: Queries, ref: EffectCacheRef): Promise<void> {
    await lockDefinitions(db, this.#schemaName);
    if (await this.#exists(db, ref)) return;
    await createEffectTable(db, this.#schemaName, ref).catch((error: unknown) => {
      if (codeOf(error) !== DUPLICATE_TABLE) throw error;
      throw new SluiceError(
        `The effect ${ref.name} needs the table ${effectTable(ref)}, which Sluice did not create.`,
        {
          hint: "It was left as it is. Rename or drop it, or index into another schema with ENVIO_PG_SCHEMA.",
        },
      );
    });
    if (existsSync(effectFile(ref))) await this.#insert(db, ref, readEffectFile(ref));
  }

  async #insert(
    db: Queries,
    ref: EffectCacheRef,
    results: Iterable<StoredResult> | AsyncIterable<StoredResult>,
  ): Promise<number> {
    const chunk = new Map<string, string>();
    let [size, added] = [0, 0];
    const send = async (): Promise<void> => {
      const { rows } = await sql<{ count: string }>`
        with written as (
          insert into ${this.#table(ref)} (id, output)
          select id, output::json from unnest(${[...chunk.keys()]}::text[], ${[...chunk.values()]}::text[]) t (id, output)
          on conflict (id) do update set output = excluded.output returning xmax = 0 as is_new
        ) select count(*) from written where is_new`.execute(db);
      added += Number(rows[0]?.count);
      chunk.clear();
      size = 0;
    };
    for await (const [key, json] of results) {
      chunk.set(idOf(key), json);
      size += key.length + json.length;
      if (size >= CHUNK_CHARACTERS) await send();
    }
    if (chunk.size > 0) await send();
    return added;
  }

  #table(ref: EffectCacheRef): ReturnType<typeof sql.id> {
    return sql.id(this.#schemaName, effectTable(ref));
  }
}
