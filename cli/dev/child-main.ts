// The process in which `envio dev` runs one version of the handlers. Only a new process can load them afresh.
import { on } from "node:events";
import { startOperations } from "../../runtime/operations/start-operations.js";
import { thisHolder } from "../../runtime/store/heartbeats.js";
import { keepLease } from "../../runtime/store/keep-lease.js";
import { connectDatabase } from "../../runtime/store/open-database.js";
import { SqlStore } from "../../runtime/store/sql-store.js";
import { exit } from "../exit.js";
import { failureText } from "../report.js";
import { withCleanup } from "../run/cleanup.js";
import { createLogger } from "../run/create-logger.js";
import { Indexing } from "../run/indexing.js";
import { tuneHeap } from "../run/tune-heap.js";
import type { FromChild, ToChild } from "./messages.js";

const STATUS_EVERY_MS = 200;

const stopped = new AbortController();
const messages = on(process, "message");

const send = (message: FromChild): Promise<unknown> => new Promise((resolve) => process.send?.(message, resolve));
const receive = async (): Promise<ToChild> => ((await messages.next()).value as [ToChild])[0];

async function main(): Promise<void> {
  tuneHeap();
  const first = await receive();
  if (first.kind !== "load") return;
  const logger = createLogger(first.env);
  const indexing = await Indexing.load(first.project, first.env, logger, { cacheByDefault: true });
  await send({ kind: "loaded" });

  const second = await receive();
  if (second.kind !== "run") return;
  void receive().then(() => stopped.abort());
  await withCleanup(async (defer) => {
    const database = connectDatabase(second.connection);
    defer(() => database.close());
    defer((await startOperations(first.env, logger, indexing.readings)).close);
    const report = (): Promise<unknown> => send({ kind: "status", status: indexing.status() });
    setInterval(report, STATUS_EVERY_MS);
    defer(report);
    defer(indexing.close);
    if (database.kind === "postgres") {
      const lease = { schemaName: second.layout.schemaName, epoch: second.epoch, holder: thisHolder(first.env) };
      defer(keepLease(database, lease).release);
    }
    await indexing.run(new SqlStore(database.pool, second.layout, second.epoch, logger), stopped.signal);
  });
}

// A terminal's Ctrl-C reaches this process too, but it is the parent that says when to stop.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => process.exit(1));

main().then(
  () => exit(0),
  (error: unknown) => send({ kind: "failed", message: failureText(error) }).then(() => exit(1)),
);
