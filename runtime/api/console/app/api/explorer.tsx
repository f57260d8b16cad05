import { explorerPlugin } from "@graphiql/plugin-explorer";
import { type FocusEvent, type ReactNode, useEffect, useRef } from "react";

const plugin = explorerPlugin({ showAttribution: false });

/** GraphiQL's explorer, which starts open where there is room for it. */
export const explorer = { ...plugin, title: "Explorer", icon: OpeningIcon, content: Content };

/** It presses its own button, because GraphiQL 4's `visiblePlugin` selects a plugin but leaves its pane hidden. */
function OpeningIcon(): ReactNode {
  const holder = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    if (!matchMedia("(min-width: 1000px)").matches) return;
    const timer = setTimeout(() => holder.current?.closest<HTMLElement>("button:not(.active)")?.click());
    return () => clearTimeout(timer);
  }, []);
  return (
    <span ref={holder} className="explorer-icon">
      <plugin.icon />
    </span>
  );
}

function Content(): ReactNode {
  // An argument's input takes focus whenever it appears, also when nobody has touched the explorer.
  function giveFocusBack({ target, relatedTarget, currentTarget }: FocusEvent<HTMLElement>): void {
    const isWanted = currentTarget.matches(":hover") || currentTarget.contains(relatedTarget);
    if (isWanted || !target.matches(".graphiql-explorer-graphql-arguments input")) return;
    if (relatedTarget instanceof HTMLElement) relatedTarget.focus();
    else target.blur();
  }
  return (
    <div className="explorer" onFocus={giveFocusBack}>
      <plugin.content />
    </div>
  );
}
