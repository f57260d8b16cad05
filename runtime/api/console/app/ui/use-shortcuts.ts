import { useEffect, useEffectEvent } from "react";

const OWN_KEYS = "input, textarea, select, dialog, [role=dialog], [role=menu]";

/** Single-key shortcuts by `KeyboardEvent.key`, which are off wherever keys mean something else. */
export function useShortcuts(actions: Readonly<Record<string, (() => void) | undefined>>): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const action = actions[event.key];
    // Many layouts need AltGr, which is reported as Ctrl with Alt, or Option for the brackets.
    const isCommand = event.metaKey || (event.ctrlKey && !event.altKey) || (event.altKey && /\w/.test(event.key));
    if (action === undefined || isCommand || event.defaultPrevented) return;
    if (event.target instanceof Element && event.target.closest(OWN_KEYS)) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
}
