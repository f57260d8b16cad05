import type { ClientConfig } from "pg";
import type { Server } from "./database.js";

const KEEP_ALIVE_MS = 10_000;

/** Of the start-up parameters it sets only `application_name`, since PgBouncer refuses most others. */
export function clientConfig({ tls, password, ...server }: Server): ClientConfig {
  return {
    ...server,
    // Given an empty string, `pg` would look for a password in the process's variables and files.
    password: () => password,
    ssl: tls && {
      ca: tls.ca,
      cert: tls.cert,
      key: tls.key,
      rejectUnauthorized: tls.verify !== "none",
      ...(tls.verify === "full" ? {} : { checkServerIdentity: () => undefined }),
    },
    application_name: "sluice",
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
  };
}
