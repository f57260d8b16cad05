import { type ComponentProps, type MouseEvent, type ReactNode, useMemo, useSyncExternalStore } from "react";
import { formatView, parseView, type View } from "./view.js";

function subscribe(listener: () => void): () => void {
  addEventListener("popstate", listener);
  return () => removeEventListener("popstate", listener);
}

export function useView(): View {
  const search = useSyncExternalStore(subscribe, () => location.search);
  return useMemo(() => parseView(search), [search]);
}

export function navigate(view: View, how: "push" | "replace" = "push"): void {
  const search = formatView(view);
  if (search === (location.search || "?")) return;
  history[how === "push" ? "pushState" : "replaceState"](null, "", search);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** A real link, which can be opened in a new browser tab, but loads no page when clicked. */
export function Link({ to, ...props }: { readonly to: View } & ComponentProps<"a">): ReactNode {
  function onClick(event: MouseEvent): void {
    event.stopPropagation();
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to);
  }
  return <a {...props} href={formatView(to)} onClick={onClick} />;
}
