import { isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, SluiceError } from "../model/errors.js";
import { FIRST_CALL_INDEX } from "../model/evm-calls.js";
import type { Item } from "../model/item.js";

const OWN_FOLDERS = ["runtime", "cli"].map((folder) => resolve(__dirname, "../..", folder) + sep);
const FRAME = /^\s+at (?:async )?(?:.*? \()??((?:file:\/\/|\/|[A-Za-z]:\\).*?)(?:\?[^/]*)?:(\d+):(\d+)\)?$/;

function placeInBlock({ subscription: { trigger }, transactionIndex, index }: Item): string {
  if (trigger.kind === "evm-event") return `, log index ${index}`;
  if (trigger.kind === "evm-call") return `, transaction ${transactionIndex}, call ${index - FIRST_CALL_INDEX}`;
  return trigger.kind === "evm-transaction" ? `, transaction ${transactionIndex}` : "";
}

/** What a user's code threw, with the item that it was handling and the line in the user's file. */
export function handlerError(error: unknown, handler: string, chainId: number, item: Item, root: string): SluiceError {
  const place = `chain ${chainId}, block ${item.blockNumber}${placeInBlock(item)}`;
  return userError(error, `The handler of ${handler} failed at ${place}`, root);
}

export function userError(error: unknown, summary: string, root: string): SluiceError {
  const [at, ...callers] = userFrames(error, root);
  const hints = [
    ...callers.map((caller) => `called from ${caller}`),
    ...(error instanceof SluiceError && error.hint !== undefined ? [error.hint] : []),
    "Nothing of the unfinished batch was stored. A restart goes on from there.",
  ];
  return new SluiceError(`${summary}: ${messageOf(error)}`, { at, hint: hints.join("\n  "), cause: error });
}

function userFrames(error: unknown, root: string): string[] {
  const stack = typeof error === "object" && error !== null && "stack" in error ? String(error.stack) : "";
  return stack.split("\n").flatMap((text) => {
    const [, location, line, column] = FRAME.exec(text) ?? [];
    if (location === undefined) return [];
    const file = location.startsWith("file:") ? fileURLToPath(location) : location;
    const path = relative(root, file);
    if (OWN_FOLDERS.some((folder) => file.startsWith(folder)) || path.split(sep).includes("node_modules")) return [];
    return [`${path.startsWith("..") || isAbsolute(path) ? file : path}:${line}:${column}`];
  });
}
