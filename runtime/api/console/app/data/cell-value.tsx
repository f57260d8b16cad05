import type { ReactNode } from "react";
import type { Column, Table } from "../../project-outline.js";
import { isList, type Json, plainText, printJson } from "../../../exact-json.js";
import { abbreviateNumber, abbreviateText, abbreviateTime, looksLikeCode } from "./abbreviate.js";

/** A number to compare with its neighbours, unlike one that is an id. */
export function isAmount(table: Table, { name, kind, list, target }: Column): boolean {
  const isNumber = kind === "int" || kind === "bigint" || kind === "decimal";
  return isNumber && !list && name !== table.key && target === undefined && !/^id$|Id$|_id$/.test(name);
}

export function typeLabel({ typeName, target, list }: Column): string {
  return list ? `[${typeName}]` : (target ?? typeName);
}

type Props = { readonly table: Table; readonly column: Column; readonly value: Json };

/** A value at a glance. Its cell's tooltip and the row's detail have all of it. */
export function CellValue({ table, column, value }: Props): ReactNode {
  if (value === null) return <span className="absent">null</span>;
  if (column.list && isList(value)) {
    return <bdi className="value code">[{abbreviateText(value.map(plainText).join(", "))}]</bdi>;
  }
  if (column.kind === "json") return <bdi className="value code">{abbreviateText(printJson(value))}</bdi>;
  const text = plainText(value);
  if (text === "") return <span className="absent">empty</span>;
  if (isAmount(table, column)) {
    const number = abbreviateNumber(text);
    return (
      <>
        {number.note && <span className="tag">{number.note}</span>} {number.text}
      </>
    );
  }
  if (column.kind === "timestamp") return abbreviateTime(text);
  if (column.kind === "enum") return <span className="tag">{text}</span>;
  if (column.kind === "boolean") return <span className={`boolean ${text}`}>{text}</span>;
  const isCode = column.name === table.key || column.target !== undefined || looksLikeCode(text);
  return <bdi className={isCode ? "value code" : "value"}>{abbreviateText(text)}</bdi>;
}
