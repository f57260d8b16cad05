import type { Clock } from "../../runtime/model/clock.js";
import type { Disk } from "../../runtime/sources/cache/disk.js";
import { dropRange } from "../../runtime/sources/cache/drop.js";
import type { MemoryDisk } from "../../runtime/sources/cache/memory-disk.fixture.js";
import { filesByChain } from "../../runtime/sources/cache/summary.js";
import type { Random } from "./random.js";
import type { CacheAction } from "./scenario.js";

/** The disk as one process has it: each call takes time, and none is carried out once the process is dead. */
export function timedDisk(disk: Disk, clock: Clock, delayMs: () => number, log: (message: string) => void): Disk {
  function timed<Args extends unknown[], Result>(call: (...args: Args) => Promise<Result>, verb?: string) {
    return async (...args: Args): Promise<Result> => {
      await clock.sleep(delayMs());
      if (verb !== undefined) log(`${verb} ${String(args[0])}`);
      return call(...args);
    };
  }
  return {
    list: timed(disk.list),
    read: timed(disk.read, "reads"),
    write: timed(disk.write, "writes"),
    remove: timed(disk.remove, "removes"),
    compress: disk.compress,
    expand: disk.expand,
  };
}

/** What happens to the cache's files from outside, whether or not an indexer runs. */
export async function disturbCache(disk: MemoryDisk, action: CacheAction, random: Random): Promise<void> {
  switch (action.kind) {
    case "damage-cache":
      return disk.damage(random.pick(["flip", "cut", "delete"]), random.fraction(), random.fraction());
    case "fill-disk":
      disk.isFull = !disk.isFull;
      return;
    case "drop-cached": {
      const range = { fromBlock: action.from, toBlock: action.from + action.blocks - 1 };
      for (const files of await filesByChain(disk)) {
        await dropRange(disk, files, range).catch((error: unknown) => {
          if (!disk.isFull) throw error;
        });
      }
    }
  }
}
