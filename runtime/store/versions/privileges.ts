import { isDeepStrictEqual } from "node:util";
import { type RawBuilder, sql } from "kysely";
import type { Queries } from "../transaction.js";

/** Who may do what with one object, and what was noted on it. */
type Access = {
  readonly oid: number;
  /** As `alter` and `comment on` take it. */
  readonly kind: string;
  readonly name: string;
  readonly owner: string;
  readonly grants: readonly Grant[];
  /** What it would have been granted on top, had it been created in the schema where it is now. */
  readonly defaults: readonly Grant[];
  /** Statements that restore its comments and its row security. */
  readonly settings: readonly (OnColumn & { readonly statement: string })[];
  readonly columns: readonly string[];
};

/** Null for the whole object. Like every name here, it is quoted. */
type OnColumn = { readonly column: string | null };

type Grant = OnColumn & { readonly privilege: string; readonly grantee: string; readonly isGrantable: boolean };

/** By kind and name. */
export type AccessList = ReadonlyMap<string, Access>;

const grantsIn = (lists: string): RawBuilder<unknown> =>
  sql.raw(`array(
    select jsonb_build_object('privilege', privilege_type, 'column', quote_ident(attname),
      'grantee', case grantee when 0 then 'public' else grantee::regrole::text end, 'isGrantable', is_grantable)
    from (${lists}) lists (attname, list), aclexplode(nullif(list, '{}')) where grantee <> owner)`);

/** Of everything in the schema, and of the objects elsewhere that have one of the names. */
export async function readAccess(db: Queries, schemaName: string, names: readonly string[]): Promise<AccessList> {
  const { rows } = await sql<Access>`
    select o.oid, i.type as kind, i.identity as name, owner::regrole::text,
      ${grantsIn(`select null::name, coalesce(acl, acldefault(case class when 'S' then 's' else class end::"char", owner))
        union all select attname, attacl from pg_attribute where class = 'r' and attrelid = o.oid and not attisdropped`)} as grants,
      ${grantsIn(`select null::name, defaclacl from pg_default_acl
        where (defaclrole, defaclnamespace, defaclobjtype::text) = (owner, namespace, class)`)} as defaults,
      array(select quote_ident(attname) from pg_attribute where class = 'r' and attrelid = o.oid) as columns,
      array(select to_jsonb(s) from (
        select null, format('comment on %s %s is %L', i.type, i.identity, description) from pg_description
          where (classoid, objoid, objsubid) = (catalog, o.oid, 0)
        union all select quote_ident(attname), format('comment on column %s.%I is %L', i.identity, attname, description)
          from pg_description join pg_attribute on (attrelid, attnum) = (objoid, objsubid)
          where (classoid, objoid) = (catalog, o.oid)
        union all select null, format('alter table %s %s row level security, %s row level security', i.identity,
            case when relrowsecurity then 'enable' else 'disable' end, case when relforcerowsecurity then 'force' else 'no force' end)
          from pg_class c where (c.tableoid, c.oid) = (catalog, o.oid) and relkind = 'r'
      ) s ("column", statement)) as settings
    from (
      select tableoid, oid, relnamespace, relowner, relacl, case relkind when 'S' then 'S' else 'r' end
        from pg_class where relkind in ('r', 'v', 'm', 'S')
      union all select tableoid, oid, pronamespace, proowner, proacl, 'f' from pg_proc where prokind in ('f', 'p')
      union all select tableoid, oid, typnamespace, typowner, typacl, 'T' from pg_type where typtype = 'e'
    ) o (catalog, oid, namespace, owner, acl, class)
    join pg_namespace n on n.oid = namespace and nspname !~ '^(pg_|information_schema$)'
    cross join pg_identify_object(catalog, o.oid, 0) i
    where nspname = ${schemaName} or i.identity = any(${names})
    order by i.type = 'sequence'`.execute(db);
  return new Map(rows.map((access) => [`${access.kind} ${access.name}`, access]));
}

/** The statements that give each object exactly the access of the one whose name it has taken. */
export function restoreAccess(before: AccessList, now: AccessList): string[] {
  return [...now].flatMap(([key, access]) => {
    const old = before.get(key);
    if (old === undefined) return access.defaults.map((grant) => granting(access, grant));
    if (old.oid === access.oid) return [];
    const { kind, name } = access;
    const isThere = ({ column }: OnColumn): boolean => column === null || access.columns.includes(column);
    const isRight = old.owner === access.owner && isDeepStrictEqual(old.grants, access.grants);
    const grantees = new Set(isRight ? [] : access.grants.map(({ grantee }) => grantee));
    return [
      ...[...grantees].map((grantee) => `revoke all on ${targetOf(access)} from ${grantee} cascade`),
      // A sequence has its table's owner.
      ...(old.owner === access.owner || kind === "sequence" ? [] : [`alter ${kind} ${name} owner to ${old.owner}`]),
      ...(isRight ? [] : old.grants).filter(isThere).map((grant) => granting(access, grant)),
      ...old.settings.filter(isThere).map(({ statement }) => statement),
    ];
  });
}

function granting(access: Access, { privilege, column, grantee, isGrantable }: Grant): string {
  const what = column === null ? privilege : `${privilege} (${column})`;
  return `grant ${what} on ${targetOf(access)} to ${grantee}${isGrantable ? " with grant option" : ""}`;
}

function targetOf({ kind, name }: Access): string {
  return `${kind.endsWith("view") ? "table" : kind} ${name}`;
}
