import { join } from "node:path";
import { MessageChannel, type Worker } from "node:worker_threads";
import { SluiceError, messageOf } from "../../model/errors.js";
import { startThread } from "../threads.js";
import { type BackendLink, FLAG, type Order, type Report } from "./backend-link.js";
import { type Message, MessageReader, bodyOf, errorText } from "./wire.js";

/** The backend's thread has ended, and every session with it. */
export class BackendLost extends Error {}

/** A statement of the server's own has failed. */
export class StatementFailed extends Error {}

type Output = Extract<Report, { kind: "output" }>;

/** A timer that rang between statements is rung in the next one, if that runs for this long. */
const LATE_ALARM_MS = 20;

/** The server's handle on the one PostgreSQL backend. Only the holder of the turn may use it. */
export class Backend {
  readonly ready: Promise<void>;
  /** Resolves once the thread has ended, for whatever reason. */
  readonly ended: Promise<void>;
  readonly #thread: Worker;
  readonly #channel = new MessageChannel();
  readonly #flags = new Int32Array(new SharedArrayBuffer(4 * Object.keys(FLAG).length));
  readonly #reader = new MessageReader();
  readonly #interrupt: (threadId: number) => void;
  #awaited: { resolve(output: Output): void; reject(error: Error): void } | undefined;
  #lost: BackendLost | undefined;
  #timer: NodeJS.Timeout | undefined;
  #alarmDue = false;

  constructor(dataFolder: string, interrupt: (threadId: number) => void) {
    const link: BackendLink = { dataFolder, orders: this.#channel.port2, flags: this.#flags };
    this.#interrupt = interrupt;
    this.#thread = startThread(join(__dirname, "backend-thread"), link, [link.orders]);
    this.ready = new Promise((resolve, reject) => {
      this.#thread.once("exit", () => reject(new BackendLost("PostgreSQL ended while starting")));
      this.#thread.on("error", (error) => {
        this.#lost = new BackendLost(messageOf(error));
        reject(error);
      });
      this.#thread.on("message", (report: Report) => {
        if (report.kind === "output") this.#awaited?.resolve(report);
        else if (report.kind === "timer") this.#setTimer(report.ms);
        else if (report.kind === "ready") resolve();
        else reject(new SluiceError(report.message, { hint: report.hint }));
      });
    });
    this.ended = new Promise((resolve) => {
      this.#thread.once("exit", () => {
        this.#setTimer(0);
        this.#lost ??= new BackendLost("it was stopped");
        this.#awaited?.reject(this.#lost);
        resolve();
      });
    });
  }

  /** Sends whole messages, and yields the answers until the backend has used them up. Read it to its end. */
  async *exchange(messages: readonly Buffer[]): AsyncGenerator<Message[]> {
    let bytes = Buffer.allocUnsafeSlow(messages.reduce((sum, message) => sum + message.length, 0));
    messages.reduce((offset, message) => offset + message.copy(bytes, offset), 0);
    // A cancel that came too late for its statement must not hit this one.
    Atomics.store(this.#flags, FLAG.cancel, 0);
    if (this.#alarmDue) this.#setTimer(LATE_ALARM_MS);
    for (let done = false; !done; bytes = Buffer.allocUnsafeSlow(0)) {
      if (this.#lost) throw this.#lost;
      const output = await new Promise<Output>((resolve, reject) => {
        this.#awaited = { resolve, reject };
        this.#order({ kind: "input", bytes }, [bytes.buffer]);
      });
      done = output.done;
      if (done) this.#awaited = undefined;
      this.#reader.push(output.bytes);
      const answers: Message[] = [];
      for (let answer; (answer = this.#reader.next());) answers.push(answer);
      yield answers;
    }
  }

  /** Runs the server's own messages, and gives the first column of each row. */
  async run(...messages: Buffer[]): Promise<string[]> {
    const answers = await this.attempt(...messages);
    const failure = answers.find(({ type }) => type === "E");
    if (failure) throw new StatementFailed(errorText(failure));
    return answers
      .filter(({ type }) => type === "D")
      .map(bodyOf)
      .map((row) => row.toString("utf8", 6, 6 + row.readInt32BE(2)));
  }

  /** Runs messages that may fail. */
  async attempt(...messages: Buffer[]): Promise<Message[]> {
    const all: Message[] = [];
    for await (const answers of this.exchange(messages)) all.push(...answers);
    return all;
  }

  /** Makes the running statement fail, if there is one. */
  cancel(): void {
    this.#signal(FLAG.cancel);
  }

  /** Shuts PostgreSQL down in order. Call it only while holding the turn. */
  stop(): Promise<void> {
    this.#order({ kind: "stop" }, []);
    return this.ended;
  }

  /** As a crash: the next start recovers every commit. */
  kill(): Promise<void> {
    void this.#thread.terminate();
    return this.ended;
  }

  #order(order: Order, transfer: ArrayBuffer[]): void {
    this.#channel.port1.postMessage(order, transfer);
    Atomics.store(this.#flags, FLAG.order, 1);
    Atomics.notify(this.#flags, FLAG.order);
  }

  #signal(flag: number): boolean {
    if (this.#awaited === undefined) return false;
    Atomics.store(this.#flags, flag, 1);
    this.#interrupt(this.#thread.threadId);
    return true;
  }

  /** It rings only during statements: between them, PostgreSQL's idle timeouts would end the backend that all share. */
  #setTimer(ms: number): void {
    clearTimeout(this.#timer);
    this.#alarmDue = false;
    if (ms > 0) this.#timer = setTimeout(() => (this.#alarmDue = !this.#signal(FLAG.alarm)), Math.ceil(ms));
  }
}
