import { type ReactNode, type SyntheticEvent, useState } from "react";
import type { ColumnKind, Table } from "../../project-outline.js";
import type { Filter } from "../view/view.js";
import { choicesFor, operatorsFor } from "./filters.js";
import { checkFilter, filterOf } from "./selection.js";

const EXAMPLES: Partial<Record<ColumnKind, string>> = {
  int: "1000",
  bigint: "1000",
  decimal: "1.5",
  timestamp: "2024-01-31 12:00 (UTC)",
};

type Props = {
  readonly table: Table;
  readonly initial: Partial<Filter>;
  readonly onSubmit: (filter: Filter) => void;
};

export function FilterForm({ table, initial, onSubmit }: Props): ReactNode {
  const [draft, setDraft] = useState(initial);
  const [problem, setProblem] = useState<string>();

  // Whatever in the draft does not fit the chosen column gives way to the first thing that does.
  const columns = table.columns.filter((column) => operatorsFor(column).length > 0);
  const column = columns.find(({ name }) => name === draft.column) ?? columns[0];
  const operators = column ? operatorsFor(column) : [];
  const operator = operators.find(({ name }) => name === draft.operator) ?? operators[0];
  if (column === undefined || operator === undefined) return null;
  const choices = choicesFor(column);
  const value = (choices ? (choices.find((choice) => choice === draft.value) ?? choices[0]) : draft.value) ?? "";

  const change = (key: keyof Filter) => (event: { readonly target: { readonly value: string } }) => {
    setDraft({ ...draft, [key]: event.target.value });
    setProblem(undefined);
  };

  const submit = (event: SyntheticEvent): void => {
    event.preventDefault();
    const typed = column.kind === "text" || column.kind === "json" ? value : withoutSeparators(value.trim());
    const result = checkFilter(table, { column: column.name, operator: operator.name, value: typed });
    if (typeof result === "string") setProblem(result);
    else onSubmit(filterOf(result));
  };

  return (
    <form className="filter-form" onSubmit={submit}>
      <select aria-label="Column" autoFocus value={column.name} onChange={change("column")}>
        {columns.map(({ name }) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      <select aria-label="Operator" value={operator.name} onChange={change("operator")}>
        {operators.map(({ name, label }) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </select>
      {operator.operand !== "none" &&
        (choices ? (
          <select aria-label="Value" value={value} onChange={change("value")}>
            {choices.map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </select>
        ) : (
          <input
            aria-label="Value"
            aria-invalid={problem !== undefined}
            autoFocus={initial.column !== undefined && draft === initial}
            placeholder={EXAMPLES[column.kind] ?? "Text"}
            spellCheck={false}
            value={value}
            onChange={change("value")}
          />
        ))}
      <button className="button primary">Apply</button>
      {problem && (
        <p className="problem" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}

/** The grid groups digits, so people type them that way. `1,5` is not such a number, and is refused later. */
function withoutSeparators(text: string): string {
  return /^-?\d{1,3}(,\d{3})+(\.\d+)?$/.test(text) ? text.replaceAll(",", "") : text;
}
