import { HISTORY_COLUMNS, VERSION_COLUMN } from "../model/history-columns.js";
import { atFunction, historyTable } from "../model/history.js";
import { WRITE_TIMESTAMP } from "../model/schema.js";
import { chainIdType } from "../store/public-tables.js";
import type { Column, Table } from "./catalog.js";

/** An entity's table with its `_at` function, and the table of its versions. Whoever may read one may read all. */
export function withHistory(table: Table, chainIds: readonly number[]): Table[] {
  const column = (name: string, type: string, nullable: boolean): Column => ({
    name,
    apiName: name,
    type: { name: type === "chain id" ? chainIdType(chainIds) : type, array: false },
    nullable,
  });
  const name = historyTable({ table: table.name });
  const at = {
    name: atFunction({ table: table.name }),
    parameters: [column("chain_id", "chain id", true), column("block", "integer", true)],
  };
  const history: Table = {
    schema: table.schema,
    name,
    apiName: name,
    columns: [
      ...table.columns.map((own) => ({ ...own, nullable: !table.primaryKey.includes(own.name) })),
      ...HISTORY_COLUMNS.map((cause) => column(cause.name, cause.type, cause.nullable)),
    ],
    primaryKey: [...table.primaryKey, VERSION_COLUMN],
    relationships: [],
    permissions: table.permissions,
  };
  const isKept = ({ name, type }: Column): boolean => name !== WRITE_TIMESTAMP || type.name !== "timestamp";
  return [
    { ...table, functions: [at] },
    { ...history, columns: history.columns.filter(isKept) },
  ];
}
