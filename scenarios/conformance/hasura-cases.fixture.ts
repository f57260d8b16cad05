import { readFileSync } from "node:fs";
import type { Pool } from "pg";
import { parse } from "yaml";
import type { Catalog, Column, Relationship, Table } from "../../runtime/api/catalog.js";
import { startServer } from "../../runtime/api/server/start-server.js";
import { readApiSettings } from "../../runtime/api/settings.js";
import { silentLogger } from "../../runtime/model/logger.js";

export const SECRET = "conformance";

export const readYaml = (path: string) => parse(readFileSync(path, "utf8"));

export function serveCatalog(readPool: Pool, catalog: Catalog) {
  return startServer({
    settings: readApiSettings({ HASURA_EXTERNAL_PORT: "0", HASURA_GRAPHQL_ADMIN_SECRET: SECRET }),
    database: { readPool },
    logger: silentLogger,
    served: { catalog, schemaName: "public" },
  });
}

const TYPE_NAMES = {
  int2: "smallint",
  int4: "integer",
  int8: "bigint",
  float4: "real",
  float8: "double precision",
  bool: "boolean",
};

const qualify = (table) =>
  typeof table === "string" ? { schema: "public", name: table } : { schema: "public", ...table };

/** Reads Hasura's metadata calls as a catalog, looking columns and foreign keys up in the database as Hasura does. */
export class CatalogBuilder {
  readonly tables: (Table & { relationships: Relationship[]; permissions: object[] })[] = [];

  constructor(readonly pool: Pool) {}

  find(table) {
    const { schema, name } = qualify(table);
    return this.tables.find((other) => other.schema === schema && other.name === name)!;
  }

  async track(table, configuration: { custom_name?: string; custom_column_names?: object } = {}) {
    const { schema, name } = qualify(table);
    const { rows } = await this.pool.query(
      `select a.attname, a.attnotnull, t.typcategory = 'A' as array, e.typname, e.typtype, n.nspname,
              a.attnum = any(k.conkey) as key, col_description(a.attrelid, a.attnum) as comment
       from pg_attribute a
       join pg_type t on t.oid = a.atttypid
       join pg_type e on e.oid = case when t.typcategory = 'A' then t.typelem else t.oid end
       join pg_namespace n on n.oid = e.typnamespace
       left join pg_constraint k on k.conrelid = a.attrelid and k.contype = 'p'
       where a.attrelid = $1::regclass and a.attnum > 0 and not a.attisdropped order by a.attnum`,
      [`"${schema}"."${name}"`],
    );
    const columns = rows.map((row): Column => ({
      name: row.attname,
      apiName: configuration.custom_column_names?.[row.attname] ?? row.attname,
      description: row.comment ?? undefined,
      nullable: !row.attnotnull,
      type: {
        name: TYPE_NAMES[row.typname] ?? row.typname,
        schema: row.typtype === "b" ? undefined : row.nspname,
        array: row.array,
      },
    }));
    this.tables.push({
      schema,
      name,
      apiName: configuration.custom_name ?? (schema === "public" ? name : `${schema}_${name}`),
      columns,
      primaryKey: rows.filter((row) => row.key).map((row) => row.attname),
      relationships: [],
      permissions: [],
    });
  }

  async relate(kind: Relationship["kind"], table, { name, using }) {
    const local = this.find(table);
    const { manual_configuration: manual, foreign_key_constraint_on: on } = using;
    if (manual) {
      const mapping = Object.entries<string>(manual.column_mapping).map(([local, remote]) => ({ local, remote }));
      local.relationships.push({ kind, name, remoteTable: this.find(manual.remote_table).apiName, mapping });
    } else if (on.table) {
      const remote = this.find(on.table);
      const { pairs } = await this.foreignKey(remote, [on.column ?? on.columns].flat());
      const mapping = pairs.map(([from, to]) => ({ local: to, remote: from }));
      local.relationships.push({ kind, name, remoteTable: remote.apiName, mapping });
    } else {
      const { target, pairs } = await this.foreignKey(local, [on].flat());
      const mapping = pairs.map(([from, to]) => ({ local: from, remote: to }));
      const required = local.columns.every((column) => !column.nullable || ![on].flat().includes(column.name));
      local.relationships.push({ kind, name, remoteTable: this.find(target).apiName, mapping, required });
    }
  }

  /** A row filter cannot be described, so a role that has one is given nothing. */
  permit(table, { role, permission: { columns, filter, limit, allow_aggregations } }) {
    if (Object.keys(filter).length > 0) return;
    const allowAggregations = allow_aggregations ?? false;
    this.find(table).permissions.push({
      role,
      limit,
      allowAggregations,
      columns: columns === "*" ? undefined : columns,
    });
  }

  async insert(table, objects: object[]) {
    const { schema, name } = qualify(table);
    const target = `"${schema}"."${name}"`;
    for (const object of objects) {
      const columns = Object.keys(object).map((column) => `"${column}"`);
      const record = `json_populate_record(null::${target}, $1)`;
      await this.pool.query(`insert into ${target} (${columns}) select ${columns} from ${record}`, [object]);
    }
  }

  /** Runs a `setup.yaml`. */
  async run({ args: calls }, editSql = (sql: string) => sql) {
    for (const { type, args } of calls) {
      if (type === "run_sql") await this.pool.query(editSql(args.sql));
      else if (type === "track_table") await this.track(args.table ?? args, args.configuration);
      else if (type === "create_object_relationship") await this.relate("object", args.table, args);
      else if (type === "create_array_relationship") await this.relate("array", args.table, args);
      else if (type === "create_select_permission") this.permit(args.table, args);
      else if (type === "insert") await this.insert(args.table, args.objects);
      else if (type !== "add_computed_field") throw new Error(`Unknown call ${type}.`);
    }
  }

  async foreignKey(table: Table, columns: string[]) {
    const names = (relation: string, key: string) =>
      `array(select attname::text from unnest(${key}) with ordinality u(n, i)
             join pg_attribute on attrelid = ${relation} and attnum = n order by i)`;
    const { rows } = await this.pool.query(
      `select relname, ${names("conrelid", "conkey")} as local, ${names("confrelid", "confkey")} as remote
       from pg_constraint join pg_class on pg_class.oid = confrelid where contype = 'f' and conrelid = $1::regclass`,
      [`"${table.schema}"."${table.name}"`],
    );
    const { relname, local, remote } = rows.find((row) => String(row.local) === String(columns));
    return { target: relname, pairs: local.map((column, index) => [column, remote[index]]) as [string, string][] };
  }
}
