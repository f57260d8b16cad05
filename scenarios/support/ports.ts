import { once } from "node:events";
import { createServer } from "node:net";

// Below the ports that systems give to outgoing connections and to listeners on port 0, which could take one meanwhile.
const FIRST_PORT = 12_000;
const PORTS_PER_WORKER = 2_000;
const WORKERS = 10;

const base = FIRST_PORT + (Number(process.env.JEST_WORKER_ID ?? 0) % WORKERS) * PORTS_PER_WORKER;
let next = Math.floor(Math.random() * PORTS_PER_WORKER);

/** A loopback port that nothing listens on, and that neither an earlier call nor another worker has been given. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < PORTS_PER_WORKER; tries++) {
    const port = base + (next++ % PORTS_PER_WORKER);
    const server = createServer().listen(port, "127.0.0.1");
    try {
      await once(server, "listening");
    } catch {
      continue;
    }
    await once(server.close(), "close");
    return port;
  }
  throw new Error(`No port from ${base} on is free.`);
}
