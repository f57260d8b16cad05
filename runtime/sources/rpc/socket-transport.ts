import type { WebSocket } from "ws";
import { MAX_REPLY_BYTES } from "./endpoint.js";
import type { HttpReply, HttpRequest, Transport } from "./transport.js";

/** On the wire, a call's id is this, plus its request's number times `PLACES`, plus its own id. It fits an i32. */
const FIRST_ID = 2_000_000_000;
const PLACES = 1_000;
const REQUESTS = 100_000;
const WIRE_ID = /"id"\s*:\s*(20\d{8})\b/g;
const HANDSHAKE_TIMEOUT_MS = 20_000;

/** Posts to a `ws://` or `wss://` URL go over one WebSocket for each URL. All else is left to `inner`. */
export function withSockets(inner: Transport): Transport {
  const lines = new Map<string, Line>();
  return {
    async post(request, signal) {
      if (!/^wss?:/i.test(request.url)) return inner.post(request, signal);
      const { WebSocket } = await import("ws");
      signal.throwIfAborted();
      const { url, headers } = request;
      let line = lines.get(url);
      if (line === undefined || line.hasEnded) {
        const options = { headers, maxPayload: MAX_REPLY_BYTES, handshakeTimeout: HANDSHAKE_TIMEOUT_MS };
        lines.set(url, (line = new Line(new WebSocket(url, options))));
      }
      return line.post(request, signal);
    },
    listen: (request, signal) => inner.listen(request, signal),
    close() {
      for (const line of lines.values()) line.end(new Error("The connection was closed."));
      return inner.close();
    },
  };
}

type Pending = { readonly answer: (reply: HttpReply) => void; readonly fail: (error: unknown) => void };

/** One socket. Requests all number their calls from 1, so their ids are changed on the way out and back. */
class Line {
  hasEnded = false;
  readonly #socket: WebSocket;
  readonly #pending = new Map<number, Pending>();
  #sent = 0;
  #heard = 0;

  constructor(socket: WebSocket) {
    this.#socket = socket.setMaxListeners(0);
    socket.on("message", (data) => this.#receive(data.toString()));
    socket.on("error", (error) => this.end(error));
    socket.on("close", () => this.end(Object.assign(new Error("The socket closed."), { code: "ECONNRESET" })));
    socket.on("unexpected-response", (_, { statusCode: status = 500, headers }) => {
      for (const { answer } of this.#pending.values()) answer({ status, body: "", retryAfter: headers["retry-after"] });
      this.end(undefined);
    });
  }

  async post({ body, maxBytes }: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    const [socket, number, heard] = [this.#socket, this.#sent++ % REQUESTS, this.#heard];
    const text = body.replace(/\{"jsonrpc":"2\.0","id":(\d+),/g, (_, id: string) => {
      return `{"jsonrpc":"2.0","id":${FIRST_ID + number * PLACES + Number(id)},`;
    });
    const abort = (): void => {
      this.#pending.get(number)?.fail(signal.reason);
      this.#retireIfSilent(heard);
    };
    signal.addEventListener("abort", abort);
    try {
      const reply = await new Promise<HttpReply>((answer, fail) => {
        this.#pending.set(number, { answer, fail });
        if (socket.readyState === socket.CONNECTING) socket.once("open", () => socket.send(text));
        else socket.send(text);
      });
      return (reply.body?.length ?? 0) > maxBytes ? { ...reply, body: undefined } : reply;
    } finally {
      this.#pending.delete(number);
      signal.removeEventListener("abort", abort);
    }
  }

  end(error: unknown): void {
    this.hasEnded = true;
    for (const { fail } of this.#pending.values()) fail(error);
    this.#socket.terminate();
  }

  /** A socket can die without closing. One that stayed silent while a request was given up takes no new ones. */
  #retireIfSilent(heardBefore: number): void {
    if (this.#heard === heardBefore) this.hasEnded = true;
    if (this.hasEnded) setImmediate(() => this.#endIfIdle());
  }

  #endIfIdle(): void {
    if (this.hasEnded && this.#pending.size === 0) this.#socket.terminate();
  }

  #receive(text: string): void {
    this.#heard++;
    const requestOf = (id: string): number => Math.floor((Number(id) - FIRST_ID) / PLACES);
    const numbers = [...text.matchAll(WIRE_ID)].map(([, id = ""]) => requestOf(id));
    const number = numbers.find((one) => this.#pending.has(one));
    if (number !== undefined) {
      const body = text.replace(WIRE_ID, (whole, id: string) =>
        requestOf(id) === number ? `"id":${Number(id) % PLACES}` : whole,
      );
      this.#pending.get(number)?.answer({ status: 200, body });
    } else if (numbers.length === 0 && /"error"\s*:/.test(text)) {
      // A refusal of a whole batch has no id, so all that it may be meant for get it, and ask again.
      for (const { answer } of this.#pending.values()) answer({ status: 200, body: text });
    }
    if (this.hasEnded) setImmediate(() => this.#endIfIdle());
  }
}
