import type { WebSocket } from "ws";
import type { Outcome } from "../executor.js";
import { type Json, parseJson } from "../graphql/request-json.js";
import { readRequest } from "../graphql/request.js";
import { pastLimit } from "../limits.js";
import { Outbox } from "./outbox.js";
import type { Headers } from "./roles.js";
import { responseOf, type Service, toApiError } from "./service.js";
import { chooseProtocol, type SocketProtocol } from "./socket-protocols.js";

const INIT_TIMEOUT_MS = 3000;
const KEEP_ALIVE_MS = 5000;

/** Operations under way on all of a server's sockets. */
export type OperationCount = { running: number };

/** One WebSocket connection, in either protocol. */
export class SocketSession {
  readonly #socket: WebSocket;
  readonly #service: Service;
  readonly #count: OperationCount;
  readonly #protocol: SocketProtocol;
  readonly #outbox: Outbox;
  readonly #headers: Headers;
  readonly #operations = new Map<string, AbortController>();
  #timer: NodeJS.Timeout;
  /** Set by `connection_init`. */
  #role: string | undefined;

  constructor(socket: WebSocket, headers: Headers, service: Service, count: OperationCount) {
    this.#socket = socket;
    this.#headers = headers;
    this.#service = service;
    this.#count = count;
    this.#protocol = chooseProtocol(new Set([socket.protocol]));
    this.#outbox = new Outbox(socket);
    const { noInit } = this.#protocol.closeCodes;
    this.#timer = setTimeout(() => this.close(noInit, "Connection initialisation timeout"), INIT_TIMEOUT_MS);
    socket.on("message", (data) => this.#receive(String(data)));
    // After an error, such as a message past the limit, `ws` closes the socket with the right code.
    socket.on("error", () => this.#stop()).on("close", () => this.#stop());
  }

  close(code: number, reason: string): void {
    this.#stop();
    this.#socket.close(code, reason);
  }

  #stop(): void {
    clearTimeout(this.#timer);
    for (const operation of this.#operations.values()) operation.abort();
    this.#operations.clear();
  }

  #post(message: object): void {
    void this.#outbox.send(JSON.stringify(message));
  }

  #mistake(closeCode: number, reason: string): void {
    if (this.#protocol.explainsMistakes) this.#post({ type: "connection_error", payload: reason });
    else this.close(closeCode, reason);
  }

  #receive(text: string): void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    const { type, id, payload = null } = readMessage(text);
    if (type === "connection_init") return this.#initialise(payload);
    if (type === "connection_terminate") return this.close(1000, "");
    if (type === "ping") return this.#post({ type: "pong" });
    if (type === "pong") return;
    if (typeof id !== "string" || (type !== this.#protocol.start && type !== this.#protocol.stop)) {
      return this.#mistake(4400, "Invalid message received");
    }
    if (type === this.#protocol.stop) {
      this.#operations.get(id)?.abort();
      this.#operations.delete(id);
    } else if (this.#role === undefined) this.#mistake(4401, "start received before the connection is initialised");
    else if (this.#operations.has(id)) this.#mistake(4409, "an operation already exists with this id");
    else void this.#operate(id, this.#role, payload);
  }

  #initialise(payload: Json): void {
    if (this.#role !== undefined) return this.#mistake(4429, "Too many initialisation requests");
    const given = payload instanceof Map ? payload.get("headers") : undefined;
    const headers = [...(given instanceof Map ? given : [])].flatMap(([name, value]) =>
      typeof value === "string" ? [[name.toLowerCase(), value] as const] : [],
    );
    try {
      this.#role = this.#service.roles.of({ ...this.#headers, ...Object.fromEntries(headers) });
    } catch (error) {
      const { message } = toApiError(error, this.#service.logger);
      if (this.#protocol.explainsMistakes) this.#post({ type: "connection_error", payload: message });
      return this.close(this.#protocol.closeCodes.forbidden, message);
    }
    const keepAlive = (): void => void this.#outbox.send(this.#protocol.keepAlive);
    clearTimeout(this.#timer);
    this.#timer = setInterval(keepAlive, KEEP_ALIVE_MS);
    this.#post({ type: "connection_ack" });
    keepAlive();
  }

  async #operate(id: string, role: string, payload: Json): Promise<void> {
    const service = this.#service;
    const operation = new AbortController();
    const { signal } = operation;
    const send = (outcome: Outcome): Promise<void> => {
      const message = `{"type":"${this.#protocol.result}","id":${JSON.stringify(id)},"payload":${responseOf(outcome)}}`;
      return this.#outbox.sendResult(message, signal);
    };
    this.#operations.set(id, operation);
    try {
      const limit = service.limits.subscriptions;
      if (++this.#count.running > limit)
        throw pastLimit("subscriptions", `the server has ${limit} subscriptions already`);
      const request = readRequest(payload);
      const plan = service.plan(role, request);
      if (plan.kind === "query") await send(await service.answer(role, request, plan));
      else await service.live.follow({ plan: () => service.plan(role, request), send, signal });
      if (!signal.aborted) this.#post({ type: "complete", id });
    } catch (error) {
      const refusal = this.#protocol.errorPayload(toApiError(error, service.logger));
      if (!signal.aborted) this.#post({ type: "error", id, payload: refusal });
    } finally {
      this.#count.running--;
      // Once it is stopped, the id may be another operation's.
      if (!signal.aborted) this.#operations.delete(id);
    }
  }
}

/** Empty if the text is no message. */
function readMessage(text: string): { type?: Json; id?: Json; payload?: Json } {
  try {
    const message = parseJson(text);
    return message instanceof Map
      ? { type: message.get("type"), id: message.get("id"), payload: message.get("payload") }
      : {};
  } catch {
    return {};
  }
}
