import type { ReactNode } from "react";

/** Strokes on a 16 by 16 grid. */
const PATHS = {
  alert: "M8 2.2 14.3 13.3H1.7ZM8 6.5v3M8 11.3v.1",
  check: "m3 8.5 3.2 3.2L13 4.8",
  clock: "M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0ZM8 4.8V8l2.2 1.4",
  close: "m4 4 8 8M12 4l-8 8",
  code: "M5 4.5 1.7 8 5 11.5M11 4.5 14.3 8 11 11.5M9 3 7 13",
  copy: "M5.8 5.8h7.7v7.7H5.8ZM10.2 3.5v-1H2.5v7.7h1",
  down: "M8 3v10M4.5 9.5 8 13l3.5-3.5",
  download: "M8 2.5v7.5M5 7.2l3 3 3-3M2.8 13.3h10.4",
  filter: "M2.5 4h11M4.5 8h7M6.7 12h2.6",
  first: "M11.5 4l-4 4 4 4M4.5 4v8",
  keyboard: "M1.7 4h12.6v8H1.7ZM4.5 6.7h.1M8 6.7h.1M11.4 6.7h.1M5.5 9.5h5",
  left: "M10 4 6 8l4 4",
  link: "M3 8h9.5M9 4.5 12.5 8 9 11.5",
  lock: "M3.5 7h9v6.5h-9ZM5.5 7V5a2.5 2.5 0 0 1 5 0v2",
  moon: "M13.3 9.6A5.7 5.7 0 0 1 6.4 2.7a5.7 5.7 0 1 0 6.9 6.9Z",
  plug: "M6 2v3M10 2v3M4 5h8v2.5a4 4 0 0 1-8 0ZM8 11.5V14",
  right: "m6 4 4 4-4 4",
  search: "M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0ZM10.3 10.3l3.2 3.2",
  sun: "M10.7 8a2.7 2.7 0 1 1-5.4 0 2.7 2.7 0 0 1 5.4 0ZM8 1.5v1.2M8 13.3v1.2M1.5 8h1.2M13.3 8h1.2M3.4 3.4l.8.8M11.8 11.8l.8.8M3.4 12.6l.8-.8M11.8 4.2l.8-.8",
  table: "M2 3h12v10H2ZM2 6.5h12M6.3 6.5V13",
  up: "M8 13V3M4.5 6.5 8 3l3.5 3.5",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { readonly name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}

/** Water falling through a gate, and the gold that it leaves. */
export function Logo(): ReactNode {
  return (
    <svg className="logo" viewBox="0 0 24 24" aria-hidden>
      <path d="M2 6h4c5 0 4 7 9 7h7M2 12h2c5 0 4 7 9 7h9" />
      <circle cx="18.5" cy="6" r="2.6" />
    </svg>
  );
}
