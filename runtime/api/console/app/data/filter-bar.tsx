import { type ReactNode, useState } from "react";
import { Icon } from "../ui/icon.js";
import { Popover } from "../ui/popover.js";
import { useShortcuts } from "../ui/use-shortcuts.js";
import { navigate } from "../view/navigation.js";
import type { Filter, View } from "../view/view.js";
import { abbreviateText } from "./abbreviate.js";
import { FilterForm } from "./filter-form.js";
import type { Selection } from "./selection.js";

type Props = { readonly selection: Selection; readonly view: View };

export function FilterBar({ selection: { table, conditions }, view }: Props): ReactNode {
  // An index into the filters; one past the last is a new filter.
  const [editing, setEditing] = useState<{ readonly index: number; readonly column?: string | undefined }>();
  const toggle = (index: number): void => setEditing(editing?.index === index ? undefined : { index });
  useShortcuts({
    f: () =>
      setEditing({
        index: conditions.length,
        column: document.activeElement?.getAttribute("data-column") ?? undefined,
      }),
  });

  function replace(index: number, ...filters: Filter[]): void {
    setEditing(undefined);
    navigate({ ...view, filters: view.filters.toSpliced(index, 1, ...filters), page: 1, row: undefined });
  }

  const formAt = (index: number): ReactNode =>
    editing?.index === index && (
      <Popover label="Filter" onClose={() => setEditing(undefined)}>
        <FilterForm
          table={table}
          initial={view.filters[index] ?? { column: editing.column }}
          onSubmit={(filter) => replace(index, filter)}
        />
      </Popover>
    );

  return (
    <div className="filter-bar">
      {conditions.map(({ column, operator, value }, index) => (
        <div className="chip anchor" key={index}>
          <button title={value} aria-expanded={editing?.index === index} onClick={() => toggle(index)}>
            {column.name} <span className="chip-operator">{operator.label}</span>{" "}
            {operator.operand !== "none" && <bdi>{abbreviateText(value) || '""'}</bdi>}
          </button>
          <button aria-label={`Remove the filter on ${column.name}`} onClick={() => replace(index)}>
            <Icon name="close" />
          </button>
          {formAt(index)}
        </div>
      ))}
      <div className="anchor">
        <button
          className="button quiet"
          title="Add a filter (f)"
          aria-expanded={editing?.index === conditions.length}
          onClick={() => toggle(conditions.length)}
        >
          <Icon name="filter" />
          Add filter
        </button>
        {formAt(conditions.length)}
      </div>
    </div>
  );
}
