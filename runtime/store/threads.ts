import { extname } from "node:path";
import { type TransferListItem, Worker } from "node:worker_threads";

/** Starts a module, named by its path less the extension, in a thread, whether this code runs from `dist/` or from source. */
export function startThread(path: string, workerData: unknown, transferList: TransferListItem[] = []): Worker {
  const extension = extname(__filename);
  // The process's own flags are not inherited: they may load hooks, which would slow the thread's start.
  const execArgv = extension === ".ts" ? ["--require", require.resolve("tsx/cjs")] : [];
  // PostgreSQL measures only its own stack, and the thread's must not run out first.
  const resourceLimits = { stackSizeMb: 64 };
  return new Worker(path + extension, { workerData, transferList, execArgv, resourceLimits });
}
