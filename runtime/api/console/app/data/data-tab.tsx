import type { ReactNode } from "react";
import { useSession } from "../server/session.js";
import { Placeholder } from "../ui/placeholder.js";
import { Link } from "../view/navigation.js";
import { tableView, type View } from "../view/view.js";
import { findTable } from "./links.js";
import { TableList } from "./table-list.js";
import { TablePane } from "./table-pane.js";
import { useRowCounts } from "./use-row-counts.js";

export function DataTab({ view }: { readonly view: View }): ReactNode {
  const { project } = useSession();
  const counts = useRowCounts();
  const table = findTable(project, view);
  const toFirstTable = (
    <Link className="button" to={tableView(undefined)}>
      Open the first table
    </Link>
  );
  return (
    <div className="data-tab">
      <TableList current={table} counts={counts} />
      {table ? (
        <TablePane
          key={`${table.name} ${project.version}`}
          table={table}
          view={{ ...view, table: table.name }}
          rowCount={counts.get(table.name)}
        />
      ) : (
        <Placeholder icon="search" title="No such table" action={toFirstTable}>
          This project has no table named <code>{view.table}</code>. It may have been renamed in the schema.
        </Placeholder>
      )}
    </div>
  );
}
