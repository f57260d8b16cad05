import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 150;

/** Each file's size and time. Polling these works with every editor's way of saving, and on mounted folders. */
export type Stamps = ReadonlyMap<string, string>;

export function stampsOf(files: Iterable<string>): Stamps {
  const stamps = new Map<string, string>();
  for (const file of files) {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats !== undefined) stamps.set(file, `${stats.size} ${stats.mtimeMs}`);
  }
  return stamps;
}

function firstDifference(before: Stamps, after: Stamps): string | undefined {
  return [...before.keys(), ...after.keys()].find((file) => before.get(file) !== after.get(file));
}

/** Gives a file that was changed, added or removed, once the saving has ended. Undefined if the signal came first. */
export async function waitForSave(
  list: () => Iterable<string>,
  known: Stamps,
  signal: AbortSignal,
): Promise<string | undefined> {
  let changed: string | undefined;
  for (let before = known; !signal.aborted; await sleep(POLL_MS)) {
    const after = stampsOf(list());
    const file = firstDifference(before, after);
    if (file === undefined && changed !== undefined) return changed;
    changed ??= file;
    before = after;
  }
  return undefined;
}
