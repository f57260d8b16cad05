export type ErrorDetails = {
  /** Where the cause is: `config.yaml:14`, or `src/handlers.ts:9:3`. */
  readonly at?: string | undefined;
  /** What to do about it. */
  readonly hint?: string | undefined;
  readonly cause?: unknown;
};

/** A failure that the user can act on. The command line prints it without a stack trace. */
export class SluiceError extends Error {
  readonly at: string | undefined;
  readonly hint: string | undefined;

  constructor(message: string, { at, hint, cause }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.name = new.target.name;
    this.at = at;
    this.hint = hint;
  }

  /** The whole report: place, cause and hint. */
  describe(): string {
    const line = this.at === undefined ? this.message : `${this.at}: ${this.message}`;
    return this.hint === undefined ? line : `${line}\n  ${this.hint}`;
  }
}

/** Several mistakes, reported at once. */
export class ErrorList extends SluiceError {
  readonly errors: readonly SluiceError[];

  constructor(errors: readonly SluiceError[]) {
    super(errors.map((error) => error.describe()).join("\n"));
    this.errors = errors;
  }
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  if (typeof error !== "object" || error === null || !("message" in error)) return String(error);
  // A connection to a name with several addresses fails with an AggregateError that has no message of its own.
  if (error.message === "" && "errors" in error && Array.isArray(error.errors)) return messageOf(error.errors[0]);
  return String(error.message);
}

/** The `code` that Node.js and PostgreSQL put on their errors. */
export function codeOf(error: unknown): string | undefined {
  if (typeof error !== "object" || error === null || !("code" in error)) return undefined;
  return typeof error.code === "string" ? error.code : undefined;
}
