import { isUtf8 } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { SluiceError } from "../../runtime/model/errors.js";

/** One thing that `envio adopt` does to a project. */
export type Change = {
  /** Absolute. */
  readonly path: string;
  /** What happens to it, for the user: a sentence, or the lines that go and come. */
  readonly lines: readonly string[];
  apply(): void;
};

/** Undefined if `edit` leaves the text as it is. Every byte that it does not change is kept. */
export function editFile(path: string, edit: (text: string) => string): Change | undefined {
  const bytes = readFileSync(path);
  if (bytes.includes(0)) throw new SluiceError(`${path} is not UTF-8 text.`, { hint: "Save it as UTF-8." });
  const encoding = isUtf8(bytes) ? "utf8" : "latin1";
  const [, mark = "", before = ""] = /^(\uFEFF*)(.*)$/s.exec(bytes.toString(encoding)) ?? [];
  const after = edit(before);
  if (after === before) return undefined;
  const lines = [...linesOnlyIn(before, after, "-"), ...linesOnlyIn(after, before, "+")];
  return { path, lines, apply: () => writeFileSync(path, mark + after, encoding) };
}

export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

function linesOnlyIn(text: string, other: string, sign: string): string[] {
  const linesOf = (whole: string): string[] => whole.split(/\r\n?|\n/);
  const shared = new Set(linesOf(other));
  return linesOf(text).flatMap((line) => (shared.has(line) ? [] : `${sign} ${line.trim()}`));
}
