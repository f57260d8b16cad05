import { type ComponentProps, type KeyboardEvent, useLayoutEffect, useRef, useState } from "react";
import { copy } from "../ui/copy-button.js";
import { useShortcuts } from "../ui/use-shortcuts.js";

const PAGE_STEP = 10;

/** Row -1 is the heading. */
type Position = { readonly row: number; readonly column: number };

type Options = {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly onOpen: (row: number) => void;
  readonly textAt: (row: number, column: number) => string | undefined;
};

type GridKeys = {
  readonly gridProps: ComponentProps<"table">;
  readonly cellProps: (row: number, column: number) => { readonly tabIndex: number; readonly onFocus: () => void };
};

/** The grid is one stop for Tab, and arrows move within it. */
export function useGridKeys({ rowCount, columnCount, onOpen, textAt }: Options): GridKeys {
  const table = useRef<HTMLTableElement>(null);
  const [wanted, setWanted] = useState<Position>({ row: 0, column: 0 });
  const clamp = ({ row, column }: Position): Position => ({
    row: Math.max(-1, Math.min(row, rowCount - 1)),
    column: Math.max(0, Math.min(column, columnCount - 1)),
  });
  const { row, column } = clamp(wanted);
  const cellAt = (at: Position): HTMLElement | undefined => table.current?.rows[at.row + 1]?.cells[at.column];
  const focus = (): void => cellAt({ row, column })?.focus();
  useShortcuts({ g: focus });

  // An update can take away the focused row, which would send focus back to the top of the page.
  const hadFocus = table.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hadFocus && document.activeElement === document.body) focus();
  });

  function onKeyDown(event: KeyboardEvent): void {
    const isCommand = event.ctrlKey || event.metaKey;
    const moves: Record<string, Position> = {
      ArrowUp: { row: row - 1, column },
      ArrowDown: { row: row + 1, column },
      ArrowLeft: { row, column: column - 1 },
      ArrowRight: { row, column: column + 1 },
      PageUp: { row: row - PAGE_STEP, column },
      PageDown: { row: row + PAGE_STEP, column },
      Home: { row: isCommand ? 0 : row, column: 0 },
      End: { row: isCommand ? Infinity : row, column: Infinity },
    };
    const move = event.altKey || event.metaKey ? undefined : moves[event.key];
    const link = cellAt({ row, column })?.querySelector("a");
    const text = textAt(row, column);
    if (move) cellAt(clamp(move))?.focus();
    else if (event.key === "Enter" && link) link.click();
    else if (event.key === "Enter" || event.key === " ") onOpen(row);
    else if (event.key === "c" && isCommand && text !== undefined && getSelection()?.type !== "Range") copy(text);
    else return;
    event.preventDefault();
  }

  return {
    gridProps: { ref: table, onKeyDown },
    cellProps: (cellRow, cellColumn) => ({
      tabIndex: cellRow === row && cellColumn === column ? 0 : -1,
      onFocus: () => setWanted({ row: cellRow, column: cellColumn }),
    }),
  };
}
