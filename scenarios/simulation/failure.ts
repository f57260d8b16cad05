/** A broken promise. Shrinking keeps the kind. */
export class Failure extends Error {
  readonly kind: "wrong-rows" | "hang" | "stopped" | "not-stopped" | "two-writers" | "uncaught";

  constructor(kind: Failure["kind"], message: string) {
    super(message);
    this.kind = kind;
  }
}
