import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { SluiceError } from "../model/errors.js";
import { escapeCell } from "./copy-rows.js";
import type { EffectCacheRef } from "./store.js";

// The files are in PostgreSQL's COPY text format, with a header.

/** A key and its output as JSON text. */
export type StoredResult = readonly [key: string, json: string];

const HEADER = "id\toutput";
const UNESCAPED: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export function effectFile({ root, name, chainId }: EffectCacheRef): string {
  return join(root, ".envio", "cache", String(chainId ?? ""), `${name}.tsv`);
}

export async function* readEffectFile(ref: EffectCacheRef): AsyncGenerator<StoredResult> {
  const file = effectFile(ref);
  const input = createReadStream(file);
  let number = 0;
  const refuse = (message: string): SluiceError =>
    new SluiceError(message, {
      at: `${relative(ref.root, file)}:${number}`,
      hint: `Mend the line, or delete the file to let the effect ${ref.name} run again.`,
    });
  try {
    for await (const line of createInterface({ input, crlfDelay: Infinity })) {
      if (++number === 1) {
        if (line.replace(/^\uFEFF/, "") !== HEADER) throw refuse('The first line must be "id", a tab and "output".');
      } else if (line !== "") {
        const [key, json, ...rest] = line.split("\t").map(unescapeCell);
        if (key === undefined || json === undefined || rest.length > 0 || key.includes("\0") || !isJson(json))
          throw refuse("A line must be a key, a tab and an output in JSON.");
        yield [key, json];
      }
    }
  } finally {
    input.destroy();
  }
}

/** Replaces the file only once all is written. */
export async function writeEffectFile(ref: EffectCacheRef, results: AsyncIterable<StoredResult>): Promise<void> {
  const file = effectFile(ref);
  async function* lines(): AsyncGenerator<string> {
    yield `${HEADER}\n`;
    for await (const [key, json] of results) yield `${escapeCell(key)}\t${escapeCell(json)}\n`;
  }
  await mkdir(dirname(file), { recursive: true });
  await pipeline(lines(), createWriteStream(`${file}.part`));
  await rename(`${file}.part`, file);
}

function unescapeCell(cell: string): string {
  return cell === "\\N" ? "null" : cell.replace(/\\(.)/g, (_, character: string) => UNESCAPED[character] ?? character);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
