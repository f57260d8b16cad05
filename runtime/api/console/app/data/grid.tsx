import type { ReactNode } from "react";
import type { Column } from "../../project-outline.js";
import { type Json, type JsonObject, plainText, printJson } from "../../../exact-json.js";
import { Icon } from "../ui/icon.js";
import { Link, navigate } from "../view/navigation.js";
import type { Sort, View } from "../view/view.js";
import { CellValue, isAmount, typeLabel } from "./cell-value.js";
import { referrersView, targetView } from "./links.js";
import { keyOf, rowsIn } from "./queries.js";
import { cellOf, isSortable, type Selection } from "./selection.js";
import { useGridKeys } from "./use-grid-keys.js";

const MAX_TOOLTIP_LENGTH = 1_000;

type Props = {
  readonly selection: Selection;
  readonly view: View;
  readonly rows: readonly JsonObject[];
  /** The same page before its last update. What differs is highlighted. */
  readonly previous: Json | undefined;
};

export function Grid({ selection, view, rows, previous }: Props): ReactNode {
  const { table } = selection;
  const lists = table.referrers.filter(({ field }) => field !== undefined);
  const before = new Map(rowsIn(previous).map((row) => [keyOf(selection, row), printJson(row)]));
  const open = (row: JsonObject): void =>
    navigate({ ...view, row: keyOf(selection, row) }, view.row === undefined ? "push" : "replace");
  const { gridProps, cellProps } = useGridKeys({
    rowCount: rows.length,
    columnCount: table.columns.length + lists.length,
    onOpen: (rowIndex) => rows[rowIndex] && open(rows[rowIndex]),
    textAt(rowIndex, columnIndex) {
      const [row, column] = [rows[rowIndex], table.columns[columnIndex]];
      return row && column && plainText(cellOf(row, column.name));
    },
  });

  return (
    <table className="grid" role="grid" aria-label={`Rows of ${table.name}`} {...gridProps}>
      <thead>
        <tr>
          {table.columns.map((column, index) => (
            <th
              key={column.name}
              role="columnheader"
              className={isAmount(table, column) ? "amount" : undefined}
              aria-sort={
                view.sort?.column === column.name ? (view.sort.descending ? "descending" : "ascending") : undefined
              }
              title={column.description}
              data-column={column.name}
              {...cellProps(-1, index)}
            >
              <Heading column={column} view={view} />
            </th>
          ))}
          {lists.map(({ field, table: target }, index) => (
            <th key={field} role="columnheader" {...cellProps(-1, table.columns.length + index)}>
              <span className="heading">
                <span className="heading-name">{field}</span> <span className="type-label">[{target}]</span>
              </span>
            </th>
          ))}
          <th className="filler" aria-hidden />
        </tr>
      </thead>
      <tbody>
        {rows.map((row, rowIndex) => {
          const key = keyOf(selection, row);
          return (
            <tr
              key={key}
              className={previous !== undefined && before.get(key) !== printJson(row) ? "fresh" : undefined}
              aria-selected={key === view.row}
              onClick={() => getSelection()?.type !== "Range" && open(row)}
            >
              {table.columns.map((column, index) => {
                const value = cellOf(row, column.name);
                const target = targetView(column, row);
                const content = <CellValue table={table} column={column} value={value} />;
                return (
                  <td
                    key={column.name}
                    role="gridcell"
                    className={isAmount(table, column) ? "amount" : undefined}
                    title={plainText(value).slice(0, MAX_TOOLTIP_LENGTH)}
                    data-column={column.name}
                    {...cellProps(rowIndex, index)}
                  >
                    {target ? (
                      <Link to={target} tabIndex={-1}>
                        {content}
                      </Link>
                    ) : (
                      content
                    )}
                  </td>
                );
              })}
              {lists.map((list, index) => (
                <td key={list.field} role="gridcell" {...cellProps(rowIndex, table.columns.length + index)}>
                  <Link className="list-link" to={referrersView(list, row)} tabIndex={-1}>
                    {list.field} <Icon name="link" />
                  </Link>
                </td>
              ))}
              <td className="filler" aria-hidden />
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

function Heading({ column, view }: { readonly column: Column; readonly view: View }): ReactNode {
  const sort = view.sort?.column === column.name ? view.sort : undefined;
  const content = (
    <>
      <span className="heading-name">
        {column.name}
        {sort && <Icon name={sort.descending ? "down" : "up"} />}
      </span>{" "}
      <span className="type-label">{typeLabel(column)}</span>
    </>
  );
  if (!isSortable(column)) return <span className="heading">{content}</span>;
  return (
    <Link className="heading" to={{ ...view, sort: nextSort(column, sort), page: 1 }} tabIndex={-1}>
      {content}
    </Link>
  );
}

/** Text starts from A; numbers and times start from the largest and latest. The third click gives no order. */
function nextSort({ name, kind }: Column, sort: Sort | undefined): Sort | undefined {
  const startsDescending = kind !== "text" && kind !== "enum";
  if (sort === undefined) return { column: name, descending: startsDescending };
  return sort.descending === startsDescending ? { column: name, descending: !startsDescending } : undefined;
}
