import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";

type Props = { readonly label: string; readonly onClose: () => void; readonly children: ReactNode };

/** A panel under its parent element. Escape or a move elsewhere closes it, and focus goes back to where it was. */
export function Popover({ label, onClose, children }: Props): ReactNode {
  const panel = useRef<HTMLDivElement>(null);
  const [opener] = useState(() => document.activeElement);
  const closeIfOutside = useEffectEvent(({ target }: Event) => {
    if (target instanceof Node && !panel.current?.parentElement?.contains(target)) onClose();
  });

  useEffect(() => {
    if (!panel.current?.contains(document.activeElement)) panel.current?.querySelector("button")?.focus();
    const controller = new AbortController();
    for (const type of ["pointerdown", "focusin"]) {
      document.addEventListener(type, (event) => closeIfOutside(event), { signal: controller.signal });
    }
    return () => {
      controller.abort();
      if (document.activeElement === document.body && opener instanceof HTMLElement) opener.focus();
    };
  }, [opener]);

  return (
    <div
      ref={panel}
      className="popover"
      role="dialog"
      aria-label={label}
      onKeyDown={(event) => event.key === "Escape" && onClose()}
    >
      {children}
    </div>
  );
}
