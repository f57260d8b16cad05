import type { ReactNode } from "react";
import { Icon, type IconName } from "../ui/icon.js";
import { formatCount, plural } from "../ui/numbers.js";
import { useShortcuts } from "../ui/use-shortcuts.js";
import { navigate } from "../view/navigation.js";
import { PAGE_SIZES, type View } from "../view/view.js";

type Props = {
  readonly view: View;
  readonly offset: number;
  readonly shown: number;
  readonly hasNext: boolean;
  /** It may be older than the rows. */
  readonly count: number | undefined;
};

export function Pager({ view, offset, shown, hasNext, count }: Props): ReactNode {
  const goTo = (page: number) => () => navigate({ ...view, page });
  const first = view.page > 1 ? goTo(1) : undefined;
  const previous = view.page > 1 ? goTo(view.page - 1) : undefined;
  const next = hasNext ? goTo(view.page + 1) : undefined;
  useShortcuts({ "[": previous, "]": next });

  const last = offset + shown;
  const total = !hasNext ? last : count !== undefined && count > last ? count : undefined;
  const range = `${formatCount(offset + 1)}–${formatCount(last)}`;
  const button = (label: string, icon: IconName, action: (() => void) | undefined): ReactNode => (
    <button className="icon-button" aria-label={label} title={label} aria-disabled={!action} onClick={action}>
      <Icon name={icon} />
    </button>
  );

  return (
    <div className="pager">
      <span className="pager-range">
        {shown === 0
          ? ""
          : total === undefined
            ? `Rows ${range}`
            : total === shown
              ? plural(total, "row")
              : `${range} of ${plural(total, "row")}`}
      </span>
      <select
        aria-label="Rows per page"
        value={view.pageSize}
        onChange={(event) => navigate({ ...view, page: 1, pageSize: Number(event.target.value) })}
      >
        {PAGE_SIZES.map((size) => (
          <option key={size} value={size}>
            {size} a page
          </option>
        ))}
      </select>
      {button("First page", "first", first)}
      {button("Previous page", "left", previous)}
      {button("Next page", "right", next)}
    </div>
  );
}
