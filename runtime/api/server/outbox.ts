import type { WebSocket } from "ws";

/** A client that takes no whole message in this time, while one waits, is cut off. */
const STALL_MS = 60_000;
/** And so is one that asks for this many short answers without reading them. */
const MAX_UNREAD = 20_000;

/** Writes to one socket, and bounds what a client that does not read can make the server hold. */
export class Outbox {
  readonly #socket: WebSocket;
  #results: Promise<void> = Promise.resolve();
  #unread = 0;
  #movedAt = 0;

  constructor(socket: WebSocket) {
    this.#socket = socket;
  }

  /** Resolves when the system has taken the message, or the socket has closed. */
  send(message: string): Promise<void> {
    if (this.#unread++ === 0) this.#movedAt = performance.now();
    if (this.#unread > MAX_UNREAD || performance.now() - this.#movedAt > STALL_MS) this.#socket.terminate();
    return new Promise((resolve) => {
      this.#socket.send(message, () => {
        this.#unread--;
        this.#movedAt = performance.now();
        resolve();
      });
    });
  }

  /** Results are large and often shared, so each is copied to the socket only when the one before has gone. */
  sendResult(message: string, signal: AbortSignal): Promise<void> {
    return (this.#results = this.#results.then(() => (signal.aborted ? undefined : this.send(message))));
  }
}
