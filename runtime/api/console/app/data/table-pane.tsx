import { type ReactNode, useState } from "react";
import type { Table } from "../../project-outline.js";
import type { Pace } from "../server/follow.js";
import { useSession } from "../server/session.js";
import { useLive } from "../server/use-live.js";
import { Icon } from "../ui/icon.js";
import { Loading, Placeholder } from "../ui/placeholder.js";
import { Link } from "../view/navigation.js";
import type { View } from "../view/view.js";
import { ExportMenu } from "./export-menu.js";
import { FilterBar } from "./filter-bar.js";
import { Grid } from "./grid.js";
import { Pager } from "./pager.js";
import { countIn, countQuery, rowsIn, rowsQuery } from "./queries.js";
import { RowDetail } from "./row-detail.js";
import { filterOf, select } from "./selection.js";
import { COUNT_PACE } from "./use-row-counts.js";

const ROWS_PACE: Pace = { minRestMs: 750, restFactor: 10 };

type Props = { readonly table: Table; readonly view: View; readonly rowCount: number | undefined };

export function TablePane({ table, view: givenView, rowCount }: Props): ReactNode {
  const { project, access, online } = useSession();
  const [paused, setPaused] = useState(false);
  const selection = select(table, givenView);
  // Every link from here drops what did not fit the table.
  const view = { ...givenView, filters: selection.conditions.map(filterOf), sort: selection.sort && givenView.sort };
  const isFiltered = view.filters.length > 0;

  const roleLimit = (access.secret === undefined && project.publicRowLimit) || Infinity;
  const pageSize = Math.min(view.pageSize, roleLimit);
  const offset = (view.page - 1) * pageSize;
  // The extra row says whether there is a next page, without a count.
  const page = useLive(rowsQuery(selection, { limit: pageSize + 1, offset }), ROWS_PACE, paused);
  const rows = rowsIn(page.value).slice(0, pageSize);
  const hasNext = rowsIn(page.value).length >= Math.min(pageSize + 1, roleLimit);
  const needsCount = isFiltered && hasNext && !page.isLoading && access.secret !== undefined;
  const matching = useLive(needsCount ? countQuery(selection) : undefined, COUNT_PACE, paused);
  const matchCount = matching.isLoading ? undefined : countIn(matching.value);

  return (
    <>
      <section className="table-pane" aria-label={table.name}>
        <div className="pane-head">
          <h1>{table.name}</h1>
          <p className="hint pane-description" title={table.description}>
            {table.description}
          </p>
          <button
            className="button quiet"
            title={paused ? "Resume live updates" : "Pause live updates"}
            onClick={() => setPaused(!paused)}
          >
            <span className="dot" data-tone={paused || !online ? "idle" : "good"} />
            {paused ? "Paused" : "Live"}
          </button>
          <Link className="button" to={{ ...view, tab: "api", asQuery: true }} aria-label="Open as query">
            <Icon name="code" />
            <span className="wide-only">Open as query</span>
          </Link>
          <ExportMenu selection={selection} />
        </div>
        <FilterBar selection={selection} view={view} />
        {selection.problems.length > 0 && (
          <p className="banner" role="alert">
            Part of this address was left out. {selection.problems.join(" ")} <Link to={view}>Dismiss</Link>
          </p>
        )}
        {page.error !== undefined && rows.length > 0 && online && (
          <p className="banner" role="alert">
            These rows could not be updated: {page.error}
          </p>
        )}
        <div className="grid-scroll" aria-busy={page.isLoading}>
          <Grid selection={selection} view={view} rows={rows} previous={page.previous} />
          {rows.length === 0 && (page.isLoading ? <Loading /> : <NoRows view={view} error={page.error} />)}
        </div>
        <Pager
          view={view}
          offset={offset}
          shown={rows.length}
          hasNext={hasNext}
          count={isFiltered ? matchCount : rowCount}
        />
      </section>
      {view.row !== undefined && <RowDetail table={table} view={view} rowKey={view.row} paused={paused} />}
    </>
  );
}

function NoRows({ view, error }: { readonly view: View; readonly error: string | undefined }): ReactNode {
  const action = (label: string, change: Partial<View>): ReactNode => (
    <Link className="button" to={{ ...view, page: 1, ...change }}>
      {label}
    </Link>
  );
  if (error !== undefined) {
    return (
      <Placeholder icon="alert" title="The rows could not be read">
        {error}
      </Placeholder>
    );
  }
  if (view.page > 1) {
    return (
      <Placeholder icon="table" title="Past the last page" action={action("Go to the first page", {})}>
        The rows end before page {view.page}.
      </Placeholder>
    );
  }
  if (view.filters.length > 0) {
    return (
      <Placeholder icon="filter" title="No rows match" action={action("Clear the filters", { filters: [] })}>
        If one is indexed later, it will appear here.
      </Placeholder>
    );
  }
  return (
    <Placeholder icon="table" title="No rows yet">
      {view.table === "raw_events" ? (
        <>
          Events are kept here when the config has <code>raw_events: true</code>.
        </>
      ) : (
        "They will appear here as they are indexed."
      )}
    </Placeholder>
  );
}
