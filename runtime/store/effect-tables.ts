import { sql } from "kysely";
import { derivedName } from "./names.js";
import type { EffectCacheRef } from "./store.js";
import type { Queries } from "./transaction.js";

export type EffectName = Pick<EffectCacheRef, "name" | "chainId">;

/** These tables are made on first use, so the deployment cannot list them. A comment marks each as ours. */
const MARK = "Sluice's cache of the effect ";

export function effectTable({ name, chainId }: EffectName): string {
  const wanted = chainId === undefined ? `envio_effect_${name}` : `envio_${chainId}_effect_${name}`;
  return derivedName(wanted, wanted);
}

export async function createEffectTable(db: Queries, schemaName: string, effect: EffectName): Promise<void> {
  const table = sql.id(schemaName, effectTable(effect));
  // Not jsonb, which refuses the NUL that token names can hold, and reorders keys.
  await sql`create table ${table} (id text collate "C" primary key, output json)`.execute(db);
  const mark = MARK + JSON.stringify({ name: effect.name, chainId: effect.chainId });
  await sql`comment on table ${table} is ${sql.lit(mark)}`.execute(db);
}

export async function storedEffects(db: Queries, schemaName: string): Promise<EffectName[]> {
  const { rows } = await sql<{ relname: string; description: string }>`
    select relname, description from pg_class c
    join pg_namespace n on n.oid = c.relnamespace
    join pg_description d on d.objoid = c.oid and d.classoid = 'pg_class'::regclass and d.objsubid = 0
    where nspname = ${schemaName} and starts_with(description, ${MARK}) order by relname`.execute(db);
  return rows.flatMap(({ relname, description }) => {
    const effect = JSON.parse(description.slice(MARK.length)) as EffectName;
    return effectTable(effect) === relname ? [effect] : [];
  });
}
