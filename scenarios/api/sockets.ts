import { once } from "node:events";
import type { Pool } from "pg";
import WebSocket from "ws";
import { eventually } from "../support/wait.js";

export const CURRENT = "graphql-transport-ws";
export const OLDER = "graphql-ws";

/** A bare client that keeps what it receives, keep-alives apart. */
export async function openSocket(url: string, protocol = CURRENT, headers = {}) {
  const socket = new WebSocket(url, protocol, { headers });
  const messages = [];
  const keepAlives = [];
  socket.on("message", (data) => {
    const message = JSON.parse(String(data));
    (message.type === "ka" || message.type === "ping" ? keepAlives : messages).push(message);
  });
  const closed = new Promise<number>((resolve) => socket.on("close", resolve).on("error", () => {}));
  await once(socket, "open");
  const send = (message: unknown) => socket.send(typeof message === "string" ? message : JSON.stringify(message));

  async function next() {
    while (messages.length === 0) await once(socket, "message", { signal: AbortSignal.timeout(30_000) });
    return messages.shift();
  }

  return {
    socket,
    messages,
    keepAlives,
    closed,
    send,
    next,
    nextData: async () => (await next()).payload.data,
    init(payload?: object) {
      send({ type: "connection_init", payload });
      return next();
    },
    start(id: string, query: string, variables?: object) {
      send({ type: protocol === CURRENT ? "subscribe" : "start", id, payload: { query, variables } });
    },
  };
}

export async function subscribe(url: string, query: string, variables?: object) {
  const client = await openSocket(url);
  await client.init();
  client.start("1", query, variables);
  return client;
}

/**
 * Records the text of every statement that goes over a pool's connections, at the level of the wire.
 * Call it before the pool is used.
 */
export function recordStatements(pool: Pool) {
  const texts: string[] = [];
  pool.on("connect", ({ connection }) => {
    const parse = connection.parse.bind(connection);
    const query = connection.query.bind(connection);
    connection.parse = (statement, more) => (texts.push(statement.text), parse(statement, more));
    connection.query = (text) => (texts.push(text), query(text));
  });
  const count = (part: string) => texts.filter((text) => text.includes(part)).length;
  return {
    texts,
    count,
    /** Waits until the server has looked for commits twice more, by when it has acted on the first look. */
    async settled() {
      const polls = count("commit_count") + 2;
      await eventually(() => {
        if (count("commit_count") < polls) throw new Error("The server does not look for commits.");
      });
    },
  };
}
