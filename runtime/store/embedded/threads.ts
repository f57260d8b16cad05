import { extname, join } from "node:path";
import { type TransferListItem, Worker } from "node:worker_threads";

/** Starts a module of this folder in a thread, whether this code runs from `dist/` or from source. */
export function startThread(name: string, workerData: unknown, transferList: TransferListItem[] = []): Worker {
  const extension = extname(__filename);
  // The process's own flags are not inherited: they may load hooks, which would slow the thread's start.
  const execArgv = extension === ".ts" ? ["--require", require.resolve("tsx/cjs")] : [];
  // PostgreSQL measures only its own stack, and the thread's must not run out first.
  const resourceLimits = { stackSizeMb: 64 };
  return new Worker(join(__dirname, name + extension), { workerData, transferList, execArgv, resourceLimits });
}
