import { type ReactNode, useEffect, useRef, useState } from "react";
import { messageOf } from "../../../../model/errors.js";
import { queryRoot } from "../server/graphql.js";
import { useSession } from "../server/session.js";
import { Icon } from "../ui/icon.js";
import { formatCount, plural } from "../ui/numbers.js";
import { Popover } from "../ui/popover.js";
import { EXPORT_LIMIT, type ExportFile, type ExportFormat, exportRows } from "./export-rows.js";
import type { Selection } from "./selection.js";

/** The browser reads the file after the click, and does not say when it has finished. */
const KEEP_FILE_MS = 60_000;

export function ExportMenu({ selection }: { readonly selection: Selection }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <div className="anchor end">
      <button className="button" aria-label="Export" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name="download" />
        <span className="wide-only">Export</span>
      </button>
      {isOpen && (
        <Popover label="Export" onClose={() => setOpen(false)}>
          <ExportPanel selection={selection} />
        </Popover>
      )}
    </div>
  );
}

/** Closing it cancels the export. */
function ExportPanel({ selection }: { readonly selection: Selection }): ReactNode {
  const { access } = useSession();
  const [report, setReport] = useState<{ readonly text: string; readonly isProblem?: boolean }>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function start(format: ExportFormat): Promise<void> {
    running.current?.abort();
    const { signal } = (running.current = new AbortController());
    const showProgress = (count: number): void => setReport({ text: `Read ${plural(count, "row")}… Esc cancels.` });
    showProgress(0);
    try {
      const file = await exportRows(
        selection,
        format,
        (query) => queryRoot(query, access.secret, signal),
        showProgress,
      );
      save(file);
      const rows = plural(file.rowCount, "row");
      const text = file.isCut ? `Saved only the first ${rows}. Add a filter for the rest.` : `Saved ${rows}.`;
      setReport({ text, isProblem: file.isCut });
    } catch (error) {
      if (!signal.aborted) setReport({ text: `Nothing was saved: ${messageOf(error)}`, isProblem: true });
    }
  }

  return (
    <div className="export-panel">
      <p className="hint">Every row that matches the filters, in this order, up to {formatCount(EXPORT_LIMIT)} rows.</p>
      <button className="button" onClick={() => void start("csv")}>
        CSV
      </button>
      <button className="button" onClick={() => void start("json")}>
        JSON
      </button>
      <p className={report?.isProblem ? "problem" : undefined} role="status">
        {report?.text}
      </p>
    </div>
  );
}

function save({ name, text }: ExportFile): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
