import { setFlagsFromString } from "node:v8";

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times its live size before it collects. An indexer
 * makes garbage fast enough to get there every few seconds, so a lower factor saves a third of its peak memory.
 */
export function tuneHeap(): void {
  setFlagsFromString("--heap-growing-percent=130");
}
