import { stripVTControlCharacters } from "node:util";

/** Lines that stay at the bottom of the terminal while all other output scrolls past above them. */
export class LiveArea {
  readonly #write = process.stdout.write.bind(process.stdout);
  readonly #originals = [process.stdout, process.stderr].map((stream) => ({ stream, write: stream.write }));
  #rows = 0;

  /** Handlers may call `console.log`, so every write has to make room for itself. */
  constructor() {
    for (const { stream, write } of this.#originals) {
      stream.write = (...args: unknown[]): boolean => {
        this.#clear();
        return Reflect.apply(write, stream, args) as boolean;
      };
    }
  }

  draw(lines: readonly string[]): void {
    const { columns, rows } = process.stdout;
    const heightOf = (line: string): number => Math.ceil(stripVTControlCharacters(line).length / (columns || 80)) || 1;
    // What has scrolled off the top cannot be erased.
    let height = 0;
    const fitting = lines.filter((line) => (height += heightOf(line)) < (rows || 24));
    this.#clear(fitting.map((line) => `${line}\n`).join(""));
    this.#rows = fitting.reduce((sum, line) => sum + heightOf(line), 0);
  }

  /** Leaves the last drawing in place. */
  close(): void {
    for (const { stream, write } of this.#originals) stream.write = write;
  }

  #clear(replacement = ""): void {
    const text = (this.#rows > 0 ? `\x1b[${this.#rows}F\x1b[J` : "") + replacement;
    if (text !== "") this.#write(text);
    this.#rows = 0;
  }
}
