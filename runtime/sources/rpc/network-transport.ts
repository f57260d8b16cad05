import { once } from "node:events";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { Agent } from "undici";
import type { HttpReply, HttpRequest, SocketRequest, Transport } from "./transport.js";

const MAX_SOCKET_MESSAGE_BYTES = 8 * 2 ** 20;
const HANDSHAKE_TIMEOUT_MS = 20_000;

export function createNetworkTransport(): Transport {
  // The caller's deadline covers the whole request, so undici's own are off.
  const agent = new Agent({ headersTimeout: 0, bodyTimeout: 0, keepAliveTimeout: 15_000, autoSelectFamily: true });

  async function post({ method, url, headers, body, maxBytes }: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    const { origin, pathname, search } = new URL(url);
    const reply = await agent.request({
      origin,
      path: pathname + search,
      method: method ?? "POST",
      headers: { "content-type": "application/json", "accept-encoding": "gzip", ...headers },
      body: method === "GET" ? undefined : body,
      signal,
    });
    // An error of either stream surfaces where the last one is read.
    const stream =
      reply.headers["content-encoding"] === "gzip"
        ? pipeline(reply.body, createGunzip({ chunkSize: 2 ** 18 }), () => {})
        : reply.body;
    return {
      status: reply.statusCode,
      retryAfter: reply.headers["retry-after"]?.toString(),
      rateLimitReset: reply.headers["x-ratelimit-reset"]?.toString(),
      body: await readUpTo(stream, maxBytes),
    };
  }

  return { post, listen, close: () => agent.destroy() };
}

/** Undefined if there is more. */
export async function readUpTo(stream: Readable, maxBytes: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

async function listen({ url, headers, message, onMessage }: SocketRequest, signal: AbortSignal): Promise<void> {
  const { WebSocket } = await import("ws");
  signal.throwIfAborted();
  const socket = new WebSocket(url, {
    headers,
    maxPayload: MAX_SOCKET_MESSAGE_BYTES,
    handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
  });
  socket.on("open", () => socket.send(message));
  socket.on("message", (data) => onMessage(data.toString()));
  // Ending a socket that is still connecting raises an error after `once` has stopped listening.
  socket.on("error", () => {});
  try {
    await once(socket, "close", { signal });
  } finally {
    socket.terminate();
  }
}
