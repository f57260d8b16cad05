/** The thread that holds the folder's lock and the sockets. It stays responsive while a statement runs. */
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { SluiceError, codeOf, messageOf } from "../../model/errors.js";
import { DEFAULT_SERVER } from "../database-settings.js";
import { lockFolder } from "./folder-lock.js";
import { WireServer } from "./wire-server.js";

export type ServerTask = {
  readonly folder: string;
  readonly password: string;
  readonly clientPort: number | undefined;
};

export type ServerEvent =
  | { readonly kind: "listening"; readonly port: number; readonly clientPort: number | undefined }
  | { readonly kind: "refused"; readonly message: string; readonly hint: string | undefined }
  | { readonly kind: "warning"; readonly message: string }
  | { readonly kind: "interrupt"; readonly threadId: number };

const task: ServerTask = workerData;

function tell(event: ServerEvent): void {
  parentPort?.postMessage(event);
}

function warn(message: string): void {
  tell({ kind: "warning", message });
}

async function listenForClients(server: WireServer, port: number): Promise<number | undefined> {
  try {
    return await server.listen(port, DEFAULT_SERVER.password, true);
  } catch (error) {
    const reason = codeOf(error) === "EADDRINUSE" ? "is in use" : `cannot be opened (${codeOf(error)})`;
    warn(`Port ${port} ${reason}, so psql cannot reach the embedded database. Set ENVIO_EMBEDDED_PG_PORT to another.`);
    return undefined;
  }
}

async function main(): Promise<void> {
  const unlock = await lockFolder(task.folder);
  const server = new WireServer({
    dataFolder: join(task.folder, "database"),
    interrupt: (threadId) => tell({ kind: "interrupt", threadId }),
    warn,
  });
  try {
    await server.start();
    const port = await server.listen(0, task.password, false);
    const clientPort = task.clientPort === undefined ? undefined : await listenForClients(server, task.clientPort);
    tell({ kind: "listening", port, clientPort });
    // The only message that it is ever sent means stop.
    await new Promise((resolve) => parentPort?.once("message", resolve));
  } finally {
    await server.stop();
    unlock();
  }
}

void main()
  .catch((error: unknown) => {
    if (error instanceof SluiceError) return tell({ kind: "refused", message: error.message, hint: error.hint });
    const message = `The embedded database in ${task.folder} cannot start: ${messageOf(error)}.`;
    tell({ kind: "refused", message, hint: undefined });
  })
  .then(() => process.exit());
