import type { MessagePort } from "node:worker_threads";

/** What the server's thread and the backend's thread share. They work in lockstep: one order, then one `output`. */
export type BackendLink = {
  readonly dataFolder: string;
  /** Carries orders. The backend has no event loop: it sleeps on `flags` and then reads the port. */
  readonly orders: MessagePort;
  readonly flags: Int32Array;
};

/** Indexes into `BackendLink.flags`. */
export const FLAG = { order: 0, cancel: 1, alarm: 2 } as const;

export type Order = { readonly kind: "input"; readonly bytes: Uint8Array } | { readonly kind: "stop" };

export type Report =
  | { readonly kind: "ready" }
  | { readonly kind: "refused"; readonly message: string; readonly hint: string | undefined }
  /** `done` means that all input is used up. Otherwise the backend has more to say, after an empty input. */
  | { readonly kind: "output"; readonly bytes: Uint8Array; readonly done: boolean }
  /** PostgreSQL has set its timer, or cleared it with 0. */
  | { readonly kind: "timer"; readonly ms: number };
