import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { SluiceError, messageOf } from "../../model/errors.js";
import type { Logger } from "../../model/logger.js";
import { DEFAULT_SERVER } from "../database-settings.js";
import type { Server } from "../database.js";
import { startThread } from "../threads.js";
import { interruptThread } from "./interrupt.js";
import type { ServerEvent, ServerTask } from "./server-thread.js";

export type EmbeddedOptions = {
  readonly folder: string;
  /** Where to accept users' clients, if at all. */
  readonly clientPort: number | undefined;
  readonly logger: Logger;
};

export type Embedded = {
  /** For Sluice's own pools. */
  readonly server: Server;
  readonly clientUrl: string | undefined;
  stop(): Promise<void>;
};

const HOST = "127.0.0.1";

/** Starts PGlite and its wire server, each in a thread of its own. */
export async function startEmbedded({ folder, clientPort, logger }: EmbeddedOptions): Promise<Embedded> {
  const task: ServerTask = { folder, password: randomBytes(24).toString("hex"), clientPort };
  const thread = startThread(join(__dirname, "server-thread"), task);
  const ended = new Promise((resolve) => thread.once("exit", resolve));

  const ports = await new Promise<Extract<ServerEvent, { kind: "listening" }>>((resolve, reject) => {
    thread.on("error", (error) => {
      logger.error(`The embedded database has failed: ${messageOf(error)}`);
      reject(error);
    });
    thread.on("message", (event: ServerEvent) => {
      if (event.kind === "listening") resolve(event);
      else if (event.kind === "refused") reject(new SluiceError(event.message, { hint: event.hint }));
      else if (event.kind === "warning") logger.warn(event.message);
      else interruptThread(event.threadId).catch((error) => logger.warn(`Cannot cancel a query: ${messageOf(error)}`));
    });
  });

  const { user, password, database } = DEFAULT_SERVER;
  return {
    server: { host: HOST, port: ports.port, user, password: task.password, database, tls: false },
    clientUrl:
      ports.clientPort === undefined
        ? undefined
        : `postgresql://${user}:${password}@${HOST}:${ports.clientPort}/${database}`,
    async stop() {
      thread.postMessage("stop");
      await ended;
    },
  };
}
