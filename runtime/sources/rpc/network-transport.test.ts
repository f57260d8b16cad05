import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { WebSocketServer } from "ws";
import { createNetworkTransport } from "./network-transport.js";

const transport = createNetworkTransport();
const connections = new Set();
const server = createServer((request, response) => {
  connections.add(request.socket);
  const gzip = (body: Buffer) => response.writeHead(200, { "content-encoding": "gzip" }).end(body);
  if (request.url === "/gzip") gzip(gzipSync(`é${request.headers["accept-encoding"]}`));
  else if (request.url === "/bomb") gzip(gzipSync(Buffer.alloc(5_000_000)));
  else if (request.url === "/broken") gzip(gzipSync("x".repeat(500)).subarray(0, 15));
  else if (request.url === "/endless") response.write("[");
  else if (request.url === "/large") response.end("x".repeat(1_001));
  else request.pipe(response.writeHead(429, { "retry-after": `${request.headers["x-wait"]}` }));
});
const sockets = new WebSocketServer({ server });
sockets.on("connection", (socket) => socket.on("message", (text) => socket.send(`heard ${text}`)));
let host: string;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterAll(async () => {
  await transport.close();
  server.close().closeAllConnections();
});

const post = (path: string, signal = new AbortController().signal) =>
  transport.post({ url: `http://${host}${path}`, headers: { "x-wait": "7" }, body: "hello", maxBytes: 1_000 }, signal);

test("sends the body and headers, and reuses connections", async () => {
  for (let i = 0; i < 10; i++)
    expect(await post("/")).toEqual({ status: 429, body: Buffer.from("hello"), retryAfter: "7" });
  expect(connections.size).toBeLessThanOrEqual(2);
});

test("asks for gzip and unpacks it", async () => {
  expect((await post("/gzip")).body?.toString()).toBe("égzip");
  await expect(post("/broken")).rejects.toThrow("unexpected end of file");
});

test.each(["/large", "/bomb"])("drops a body over the cap: %s", async (path) => {
  expect(await post(path)).toMatchObject({ status: 200, body: undefined });
});

test("gives up a body that never ends when the signal aborts", async () => {
  await expect(post("/endless", AbortSignal.timeout(100))).rejects.toThrow(/abort/i);
});

test("listens on a WebSocket until the signal aborts, even while it connects", async () => {
  const stop = new AbortController();
  const heard: string[] = [];
  const onMessage = (text: string) => {
    heard.push(text);
    stop.abort();
  };
  const request = { url: `ws://${host}`, headers: {}, message: "subscribe", onMessage };
  await expect(transport.listen(request, stop.signal)).rejects.toThrow(/abort/i);
  expect(heard).toEqual(["heard subscribe"]);
  await expect(transport.listen(request, AbortSignal.timeout(0))).rejects.toThrow(/abort/i);
});
