import type { Socket } from "node:net";
import { type Message, MessageReader, ProtocolError, fatalError } from "./wire.js";

/** PostgreSQL's own limit. */
const MAX_MESSAGE_BYTES = 2 ** 30 - 2;
const MAX_LOGIN_BYTES = 10_000;
const READ_AHEAD_BYTES = 8 * 2 ** 20;

/** Any other type would be fatal to the backend, which all connections share. */
const KNOWN_TYPES = "BCDEFHPQScdf";
/** After these the backend may be ready for another connection. */
const FINAL_TYPES = "FQScf";

export function isCopyData(type: string): boolean {
  return "cdf".includes(type);
}

/** The other end of one connection, read message by message. Reads give undefined once it has gone. */
export class Peer {
  readonly #socket: Socket;
  readonly #reader = new MessageReader();
  #gone = false;
  #wake = (): void => {};

  constructor(socket: Socket) {
    this.#socket = socket.setNoDelay();
    socket.on("data", (chunk: Buffer) => {
      this.#reader.push(chunk);
      if (this.#reader.bufferedBytes > READ_AHEAD_BYTES) socket.pause();
      this.#wake();
    });
    socket.on("drain", () => this.#wake());
    socket.on("error", () => socket.destroy());
    socket.on("close", () => this.#leave());
  }

  get gone(): boolean {
    return this.#gone;
  }

  readStartup(): Promise<Buffer | undefined> {
    return this.#read(() => this.#reader.nextUntyped(MAX_LOGIN_BYTES));
  }

  readPassword(): Promise<Message | undefined> {
    return this.#read(() => this.#reader.next(MAX_LOGIN_BYTES));
  }

  /** The messages that have come, up to the first after which the turn could end. COPY data comes by itself. */
  async readBatch(): Promise<[Message, ...Message[]] | undefined> {
    const first = await this.#read(() => this.#reader.next(MAX_MESSAGE_BYTES));
    if (first?.type === "X") this.close();
    if (first === undefined || this.#gone) return undefined;
    const batch: [Message, ...Message[]] = [first];
    for (let last = first; ; batch.push(last)) {
      if (!KNOWN_TYPES.includes(last.type)) throw new ProtocolError(`invalid frontend message type ${last.bytes[0]}`);
      const type = this.#reader.peekType() ?? "X";
      if (FINAL_TYPES.includes(last.type) || type === "X" || isCopyData(type) !== isCopyData(first.type)) break;
      const next = this.#reader.next(MAX_MESSAGE_BYTES);
      if (next === undefined) break;
      last = next;
    }
    this.#socket.resume();
    return batch;
  }

  send(bytes: Buffer): void {
    if (bytes.length > 0 && !this.#gone) this.#socket.write(bytes);
  }

  /** Resolves when the peer has caught up with what was sent. */
  async drained(): Promise<void> {
    while (this.#socket.writableNeedDrain && !this.#gone) await this.#change();
  }

  /** Says why, and closes. */
  dismiss(code: string, message: string): void {
    this.send(fatalError(code, message));
    this.close();
  }

  /** What the peer still sends is dropped unread. Closing our side fully could destroy the last message on its way. */
  close(): void {
    this.#socket.removeAllListeners("data").resume().end();
    this.#leave();
  }

  #leave(): void {
    this.#gone = true;
    this.#wake();
  }

  async #read<T>(next: () => T | undefined): Promise<T | undefined> {
    while (!this.#gone) {
      const found = next();
      if (found !== undefined) return found;
      this.#socket.resume();
      await this.#change();
    }
    return undefined;
  }

  #change(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }
}
