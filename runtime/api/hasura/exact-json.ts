import { randomUUID } from "node:crypto";

const TAG = randomUUID();
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const TAGGED = new RegExp(`"${TAG}([^"]+)"`, "g");

/** `JSON.parse` that keeps, for `stringifyExact`, each number that JavaScript would change: a wei amount in a filter. */
export function parseExact(text: string): unknown {
  const keep = (token: string): string =>
    token.startsWith('"') || String(Number(token)) === token ? token : `"${TAG}${token}"`;
  return JSON.parse(text.replace(TOKEN, keep));
}

export function stringifyExact(value: unknown): string {
  return JSON.stringify(value).replace(TAGGED, "$1");
}
