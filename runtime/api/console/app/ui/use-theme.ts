import { useLayoutEffect, useState, useSyncExternalStore } from "react";
import { browserStorage } from "./browser-storage.js";

export type Theme = "light" | "dark";

const storage = browserStorage(() => localStorage, "sluice:");
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function subscribe(listener: () => void): () => void {
  prefersDark.addEventListener("change", listener);
  return () => prefersDark.removeEventListener("change", listener);
}

/** The system's theme, unless the user has chosen the other. Switching back follows the system again. */
export function useTheme(): readonly [theme: Theme, toggle: () => void] {
  const system = useSyncExternalStore(subscribe, (): Theme => (prefersDark.matches ? "dark" : "light"));
  const [chosen, setChosen] = useState(() => storage.getItem("theme"));
  const theme = chosen === "light" || chosen === "dark" ? chosen : system;
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);

  function toggle(): void {
    const next = theme === "dark" ? "light" : "dark";
    if (next === system) storage.removeItem("theme");
    else storage.setItem("theme", next);
    setChosen(next === system ? null : next);
  }
  return [theme, toggle];
}
