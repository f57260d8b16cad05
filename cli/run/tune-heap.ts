import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times its live size before it collects. An indexer
 * makes garbage fast enough to get there every few seconds, so a lower factor saves a third of its peak memory.
 */
export function tuneHeap(): void {
  setFlagsFromString("--heap-growing-percent=130");
  // V8 would learn from the first, slow pages that items are long-lived, and put them all in the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // It would collect the young generation early, in what it takes for idle time, and so copy the same items more often.
  setFlagsFromString("--no-minor-gc-task");
  // With no idle core, the collector's helper threads only take time from the database.
  if (availableParallelism() <= 2) setFlagsFromString("--no-parallel-scavenge");
}
