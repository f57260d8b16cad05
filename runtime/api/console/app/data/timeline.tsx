import { type ReactNode, useState } from "react";
import { type Json, type JsonObject, plainText, printJson } from "../../../exact-json.js";
import type { Column, Table } from "../../project-outline.js";
import type { Pace } from "../server/follow.js";
import { useLive } from "../server/use-live.js";
import { useSession } from "../server/session.js";
import { Loading } from "../ui/placeholder.js";
import { abbreviateTime, revealControls } from "./abbreviate.js";
import { rowsIn, versionsQuery } from "./queries.js";
import { keyColumns } from "./row-key.js";
import { cellOf, type Selection } from "./selection.js";

const PACE: Pace = { minRestMs: 1500, restFactor: 20 };
const PAGE_VERSIONS = 20;

type Props = { readonly history: string; readonly selection: Selection; readonly paused: boolean };

/** A row's versions, newest first, each with its cause and the fields that it changed. */
export function Timeline({ history, selection, paused }: Props): ReactNode {
  const { project } = useSession();
  const [page, setPage] = useState(0);
  // One more than is shown is read: the last one shown is compared with it.
  const size = Math.max(1, Math.min(PAGE_VERSIONS, (project.publicRowLimit ?? Infinity) - 1));
  const live = useLive(versionsQuery(history, selection, { limit: size + 1, offset: page * size }), PACE, paused);
  const versions = rowsIn(live.value);
  const hasOlder = versions.length > size;
  return (
    <section className="timeline" aria-label="History" aria-busy={live.isLoading}>
      <h3>History</h3>
      {live.error !== undefined ? (
        <p role="alert">{live.error}</p>
      ) : live.isLoading ? (
        <Loading />
      ) : versions.length === 0 ? (
        <p className="absent">{page === 0 ? "No handler has written this row." : "There are no older versions."}</p>
      ) : (
        <ol>
          {versions.slice(0, size).map((version, place) => (
            <Version key={place} table={selection.table} version={version} before={versions[place + 1]} />
          ))}
        </ol>
      )}
      {(page > 0 || hasOlder) && (
        <div className="timeline-pages">
          <button className="button" disabled={page === 0} onClick={() => setPage(page - 1)}>
            Newer
          </button>
          <button className="button" disabled={!hasOlder} onClick={() => setPage(page + 1)}>
            Older
          </button>
        </div>
      )}
    </section>
  );
}

type VersionProps = { readonly table: Table; readonly version: JsonObject; readonly before: JsonObject | undefined };

function Version({ table, version, before }: VersionProps): ReactNode {
  const text = (name: string): string => plainText(cellOf(version, name));
  const isDeleted = version._deleted === true;
  const previous = before?._deleted === false ? before : undefined;
  const isChanged = ({ name }: Column): boolean =>
    printJson(cellOf(version, name)) !== printJson(previous ? cellOf(previous, name) : null);
  const changed = isDeleted
    ? []
    : table.columns.filter((one) => !keyColumns(table).includes(one.name) && isChanged(one));
  const time = new Date(Number(text("_block_timestamp")) * 1000).toJSON() as string | null;
  return (
    <li>
      <p>
        <strong>{text("_handler")}</strong>{" "}
        <span className="tag">
          {isDeleted ? "deleted" : !previous ? "created" : changed.length > 0 ? "changed" : "unchanged"}
        </span>
      </p>
      <p className="cause">
        Chain {text("_chain_id")}, block {text("_block_number")}
        {version._log_index !== null && `, log ${text("_log_index")}`}
        {time && `, ${abbreviateTime(time)}`}
      </p>
      {version._transaction_hash !== null && <p className="cause code">{text("_transaction_hash")}</p>}
      {changed.map((column) => (
        <p key={column.name} className="change">
          {column.name}:{" "}
          {previous && (
            <>
              <del>
                <Value column={column} value={cellOf(previous, column.name)} />
              </del>
              {" → "}
            </>
          )}
          <Value column={column} value={cellOf(version, column.name)} />
        </p>
      ))}
    </li>
  );
}

function Value({ column, value }: { readonly column: Column; readonly value: Json }): ReactNode {
  const text = column.kind === "json" || column.list ? printJson(value) : plainText(value);
  if (value === null || text === "") return <span className="absent">{text || "empty"}</span>;
  return <bdi className="code">{revealControls(text)}</bdi>;
}
