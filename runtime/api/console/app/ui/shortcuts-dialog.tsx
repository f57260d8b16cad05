import type { ReactNode } from "react";
import { Dialog } from "./dialog.js";

const SHORTCUTS: readonly (readonly [keys: string, action: string])[] = [
  ["1 2 3", "Data, API, Status"],
  ["/", "Find a table"],
  ["g", "Go to the grid"],
  ["← ↑ ↓ →", "Move between cells"],
  ["Enter", "Sort, follow a link or open the row"],
  ["Space", "Open the row"],
  ["Ctrl C", "Copy the cell's full value"],
  ["f", "Add a filter"],
  ["[ ]", "Previous and next page"],
  ["Esc", "Close"],
  ["Ctrl Enter", "Run the query"],
  ["Esc Tab", "Leave the query editor"],
];

export function ShortcutsDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      <dl className="shortcuts">
        {SHORTCUTS.map(([keys, action]) => (
          <div key={keys}>
            <dt>{action}</dt>
            <dd>
              {keys.split(" ").map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
      <a className="hint" href="console/assets/licenses.txt" target="_blank">
        Third-party licences
      </a>
    </Dialog>
  );
}
