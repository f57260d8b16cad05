import { sql } from "kysely";
import { WRITE_TIMESTAMP } from "../../model/schema.js";
import { namedIndexes } from "../indexes.js";
import { progressTables, stateTables } from "../internal-tables.js";
import type { Queries } from "../transaction.js";
import { objectsOf } from "./own-objects.js";
import { setLocal, type Version } from "./versions.js";

/** Something of a user's that PostgreSQL has tied to a version's tables, and that would leave with them. */
export type Dependent = {
  /** As PostgreSQL calls it: `view`, `trigger`, `table constraint`. */
  readonly kind: string;
  /** Quoted, and with its schema. */
  readonly name: string;
  /** Statements that make it again on whatever has the names by then. Null for a kind that cannot be. */
  readonly create: string | null;
  /** Null for what can stay on the old table too. */
  readonly drop: string | null;
  /** Slow work that can wait until readers are let in again. */
  readonly finish: string | null;
  /** Its owner, if neither this role nor the tables' owner can act for that one. */
  readonly foreignOwner: string | null;
  /** What it reads of the version. */
  readonly uses: readonly { readonly name: string; readonly column: string | null }[];
};

/** Views on views and functions of functions end long before this. It only bounds a cycle. */
const MAX_DEPTH = 100;

/** How each kind is made again. Every branch gives `create`, `drop`, `finish` and the owner. */
const recipes = sql`
  select format('create %s %s %s as %s %s', kind, name, 'with (' || array_to_string(reloptions, ', ') || ')',
      rtrim(pg_get_viewdef(oid), ';'), case relkind when 'm' then 'with no data' end),
    format('drop %s %s', kind, name),
    case when relkind = 'm' and relispopulated then format('refresh materialized view %s', name) end, relowner
  from pg_class where (tableoid, oid) = (classid, objid) and relkind in ('v', 'm')
  union all
  select regexp_replace(pg_get_indexdef(objid), '^CREATE (UNIQUE )?INDEX', 'CREATE \\1INDEX IF NOT EXISTS'), null, null, null
  from pg_index where classid = 'pg_class'::regclass and indexrelid = objid
  union all
  select pg_get_functiondef(oid), format('drop routine %s', name), null, proowner
  from pg_proc where (tableoid, oid) = (classid, objid) and prokind in ('f', 'p')
  union all
  select concat_ws('; ', pg_get_triggerdef(oid), 'alter table ' || tgrelid::regclass ||
      case tgenabled when 'D' then ' disable' when 'A' then ' enable always' when 'R' then ' enable replica' end ||
      ' trigger ' || quote_ident(tgname)),
    format('drop trigger %s', name), null, (select relowner from pg_class where oid = tgrelid)
  from pg_trigger where (tableoid, oid) = (classid, objid)
  union all
  select concat_ws(' ', 'create policy', name, case when not polpermissive then 'as restrictive' end, 'for',
      case polcmd when 'r' then 'select' when 'a' then 'insert' when 'w' then 'update' when 'd' then 'delete' else 'all' end,
      'to', (select string_agg(case r when 0 then 'public' else r::regrole::text end, ', ') from unnest(polroles) r),
      'using (' || pg_get_expr(polqual, polrelid) || ')', 'with check (' || pg_get_expr(polwithcheck, polrelid) || ')'),
    format('drop policy %s', name), null, (select relowner from pg_class where oid = polrelid)
  from pg_policy where (tableoid, oid) = (classid, objid)
  union all
  select format('alter table %s add constraint %I %s %s', conrelid::regclass, conname, pg_get_constraintdef(oid),
      case when is_checked then 'not valid' end),
    format('alter table %s drop constraint %I', conrelid::regclass, conname),
    case when is_checked then format('alter table %s validate constraint %I', conrelid::regclass, conname) end,
    (select relowner from pg_class where oid = conrelid)
  from pg_constraint, lateral (select convalidated and contype in ('c', 'f')) c (is_checked)
  where (tableoid, oid) = (classid, objid) and contype in ('c', 'f', 'u', 'x') and conrelid <> 0
  union all
  select format('alter table %s alter %I set default %s', adrelid::regclass, attname, pg_get_expr(adbin, adrelid)), null, null, null
  from pg_attrdef d join pg_attribute on (attrelid, attnum) = (adrelid, adnum)
  where (d.tableoid, d.oid) = (classid, objid)`;

/** In an order in which they can be created. Call it in a transaction. */
export async function findDependents(db: Queries, { schemaName, deployment }: Version): Promise<Dependent[]> {
  const objects = await objectsOf(db, schemaName, deployment);
  const texts = (...kinds: (keyof typeof objects)[]): string[] =>
    kinds.flatMap((kind) => objects[kind].map((name) => name.compile(db).sql));
  const ownIndexes = namedIndexes(deployment.schema).map(({ name }) => name);
  const notEntities = ["raw_events", ...Object.keys({ ...stateTables, ...progressTables })];

  // With no search path, PostgreSQL writes every name in a definition with its schema.
  await setLocal(db, "search_path", "");
  await setLocal(db, "jit", "off");
  const { rows } = await sql<Dependent>`
    with recursive ours (classid, objid) as (
      select 'pg_class'::regclass::oid, to_regclass(n)::oid from unnest(${texts("table", "view")}::text[]) n
      union all select 'pg_type'::regclass, to_regtype(n) from unnest(${texts("type")}::text[]) n
      union all select 'pg_proc'::regclass, to_regprocedure(n) from unnest(${texts("function")}::text[]) n
    ),
    reached (classid, objid, depth, is_part, used, used_column) as (
      select classid, objid, 0, true, null::text collate "C", null::text collate "C" from ours
      union
      select e.classid, e.objid, depth + 1, deptype = 'i' and v.oid is null,
        case when depth = 0 then coalesce(c.relname, t.typname, p.proname)::text when r.is_part then r.used end,
        case when depth = 0 then a.attname::text end
      from reached r
      join pg_depend d on (refclassid, refobjid) = (r.classid, r.objid)
      left join pg_class c on (c.tableoid, c.oid) = (r.classid, r.objid)
      left join pg_type t on (t.tableoid, t.oid) = (r.classid, r.objid)
      left join pg_proc p on (p.tableoid, p.oid) = (r.classid, r.objid)
      left join pg_attribute a on (a.attrelid, a.attnum) = (c.oid, refobjsubid)
      -- A view depends on its tables through a rule.
      left join pg_rewrite v on (v.tableoid, v.oid) = (d.classid, d.objid) and rulename = '_RETURN'
      cross join lateral (
        select case when v.oid is null then d.classid else 'pg_class'::regclass::oid end, coalesce(ev_class, d.objid)
      ) e (classid, objid)
      where depth < ${sql.lit(MAX_DEPTH)} and (e.classid, e.objid) <> (r.classid, r.objid)
        and not exists (select from ours o where (o.classid, o.objid) = (e.classid, e.objid))
        and (depth = 0 or c.relkind in ('v', 'm') or p.oid is not null or (t.oid is not null and r.is_part))
    ),
    theirs as (
      select classid, objid, max(depth) as depth,
        jsonb_agg(distinct jsonb_build_object('name', used, 'column', used_column)) filter (where used is not null) as uses
      from reached group by classid, objid having not bool_or(is_part)
    )
    select kind, name, r.create, r.drop, r.finish, coalesce(uses, '[]') as uses,
      case when not pg_has_role(owner, 'usage') and not pg_has_role(
        (select relowner from pg_class where oid = to_regclass(${texts("table")[0]})), owner, 'usage'
      ) then owner::regrole::text end as "foreignOwner"
    from theirs
    cross join lateral (select type, identity from pg_identify_object(classid, objid, 0)) i (kind, name)
    left join lateral (${recipes}) r ("create", "drop", finish, owner) on true
    where not exists (
      select from pg_constraint where (tableoid, oid) = (classid, objid) and contype in ('p', 'n')
      union all select from pg_class where (tableoid, oid) = (classid, objid) and (
        relname = 'raw_events_serial_seq' or relkind = 'i' and (relname = any(${ownIndexes}) or
          pg_get_indexdef(oid) ~ '(raw_events USING btree [(]chain_id, block_number|[(]_chain_id, _block_number)[)]$'))
      union all select from pg_attrdef d join pg_attribute on (attrelid, attnum) = (adrelid, adnum)
        where (d.tableoid, d.oid) = (classid, objid) 
          and (attname = ${WRITE_TIMESTAMP} or adrelid in (
            select to_regclass(format('%I.%I', ${schemaName}::text, n)) from unnest(${notEntities}::text[]) n))
    )
    order by depth, kind, name collate "C"`.execute(db);
  await sql`set local search_path to default`.execute(db);
  return rows;
}
