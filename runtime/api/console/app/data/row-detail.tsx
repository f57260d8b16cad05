import { type ReactNode, useEffect, useRef } from "react";
import type { Column, Table } from "../../project-outline.js";
import { type JsonObject, plainText, printJson } from "../../../exact-json.js";
import type { Pace } from "../server/follow.js";
import { useLive } from "../server/use-live.js";
import { CopyButton } from "../ui/copy-button.js";
import { Icon } from "../ui/icon.js";
import { Loading, Placeholder } from "../ui/placeholder.js";
import { useShortcuts } from "../ui/use-shortcuts.js";
import { Link, navigate } from "../view/navigation.js";
import type { Filter, View } from "../view/view.js";
import { abbreviateText, revealControls } from "./abbreviate.js";
import { typeLabel } from "./cell-value.js";
import { referrersView, targetView } from "./links.js";
import { rowsIn, rowsQuery } from "./queries.js";
import { keyFilters } from "./row-key.js";
import { cellOf, isSortable, select } from "./selection.js";
import { Timeline } from "./timeline.js";

const ROW_PACE: Pace = { minRestMs: 750, restFactor: 20 };

type Props = { readonly table: Table; readonly view: View; readonly rowKey: string; readonly paused: boolean };

export function RowDetail({ table, view, rowKey, paused }: Props): ReactNode {
  const selection = select(table, { filters: keyFilters(table, rowKey), sort: undefined });
  const isKey = selection.problems.length === 0;
  const live = useLive(isKey ? rowsQuery(selection, { limit: 1 }) : undefined, ROW_PACE, paused);
  const [row] = isKey ? rowsIn(live.value) : [];
  const close = (): void => navigate({ ...view, row: undefined });
  useShortcuts({ Escape: close });

  const timeline = isKey && table.history !== undefined && (
    <Timeline key={`${table.name} ${rowKey}`} history={table.history} selection={selection} paused={paused} />
  );

  const panel = useRef<HTMLElement>(null);
  useEffect(() => {
    const opener = document.activeElement;
    panel.current?.focus();
    return () => {
      if (document.activeElement === document.body && opener instanceof HTMLElement) opener.focus();
    };
  }, []);

  return (
    <aside ref={panel} className="row-detail" aria-label="Row detail" aria-busy={isKey && live.isLoading} tabIndex={-1}>
      <div className="pane-head">
        <h2>
          {table.name} <bdi className="code">{abbreviateText(rowKey)}</bdi>
        </h2>
        {row && <CopyButton text={printJson(row, "")} label="Copy the row as JSON" />}
        <button className="icon-button" aria-label="Close the row" title="Close (Esc)" onClick={close}>
          <Icon name="close" />
        </button>
      </div>
      {row ? (
        <Fields table={table} view={view} row={row}>
          {timeline}
        </Fields>
      ) : isKey && live.isLoading ? (
        <Loading />
      ) : live.error === undefined && timeline ? (
        <div className="detail-body">
          <p className="no-row absent">
            No {table.name} has this {table.key} now.
          </p>
          {timeline}
        </div>
      ) : live.error === undefined ? (
        <Placeholder icon="search" title="No such row">
          No {table.name} has this {table.key}. A relation can point at a row that no handler has written.
        </Placeholder>
      ) : (
        <Placeholder icon="alert" title="The row could not be read">
          {live.error}
        </Placeholder>
      )}
    </aside>
  );
}

type FieldsProps = Pick<Props, "table" | "view"> & { readonly row: JsonObject; readonly children: ReactNode };

function Fields({ table, view, row, children }: FieldsProps): ReactNode {
  return (
    <div className="detail-body">
      <dl className="fields">
        {table.columns.map((column) => (
          <Field key={column.name} column={column} row={row} view={view} />
        ))}
      </dl>
      {table.referrers.length > 0 && (
        <section className="referrers">
          <h3>Related rows</h3>
          {table.referrers.map((referrer) => (
            <Link key={`${referrer.table}.${referrer.column}`} to={referrersView(referrer, row)}>
              <span>{referrer.field ?? referrer.table}</span>{" "}
              <span className="type-label">
                {referrer.table}.{referrer.column}
              </span>
              <Icon name="link" />
            </Link>
          ))}
        </section>
      )}
      {children}
    </div>
  );
}

function Field({
  column,
  row,
  view,
}: {
  readonly column: Column;
  readonly row: JsonObject;
  readonly view: View;
}): ReactNode {
  const { name } = column;
  const value = cellOf(row, name);
  const text = column.kind === "json" || column.list ? printJson(value, "") : plainText(value);
  const target = targetView(column, row);
  const shown = <bdi className="code">{revealControls(text)}</bdi>;
  const filter: Filter =
    value === null ? { column: name, operator: "null", value: "" } : { column: name, operator: "eq", value: text };
  const filterLabel = `Show rows with this ${name}`;
  return (
    <div>
      <dt>
        <span title={column.description}>{name}</span> <span className="type-label">{typeLabel(column)}</span>
        {isSortable(column) && (
          <Link
            className="icon-button"
            aria-label={filterLabel}
            title={filterLabel}
            to={{
              ...view,
              filters: [...view.filters.filter((other) => other.column !== name), filter],
              page: 1,
              row: undefined,
            }}
          >
            <Icon name="filter" />
          </Link>
        )}
        {value !== null && <CopyButton text={text} label={`Copy ${name}`} />}
      </dt>
      <dd>
        {value === null || text === "" ? (
          <span className="absent">{text || "empty"}</span>
        ) : target ? (
          <Link to={target}>{shown}</Link>
        ) : (
          shown
        )}
      </dd>
    </div>
  );
}
