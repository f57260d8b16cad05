import { type Backend, BackendLost, StatementFailed } from "./backend.js";
import { isCopyData } from "./peer.js";
import { captureState, clearState, isBlank, restoreState } from "./session-state.js";
import type { Session } from "./session.js";
import { Turns } from "./turns.js";
import { type Message, SYNC, bodyOf, encode, parse, query, readStrings, saysIdle } from "./wire.js";

/** How long a user's client may keep the others waiting while it does nothing. */
const IDLE_LIMIT_SECONDS = 10;

/** How often a running statement is checked for having lost its client. */
const WATCH_MS = 100;

const IDLE_MESSAGE =
  `terminating connection: it was idle for ${IDLE_LIMIT_SECONDS} seconds with an open transaction ` +
  "(or a temporary table, held cursor or advisory lock), and the embedded database serves one connection at a time";

/** Ends whatever was going on. The bad statement comes first because a Sync alone would commit unfinished work. */
const ABORT = [encode("f", "connection lost"), parse("", "abort the work"), SYNC, query("rollback")];

/** Makes one backend look like one per connection: they take turns, and each finds its own state again. */
export class SharedBackend {
  readonly #backend: Backend;
  readonly #warn: (message: string) => void;
  readonly #turns = new Turns();
  readonly #sessions = new Set<Session>();
  /** The session whose messages the backend is working on. */
  #running: Session | undefined;
  /** The session whose state is in the backend. Undefined if that is blank. */
  #resident: Session | undefined;

  constructor(backend: Backend, warn: (message: string) => void) {
    this.#backend = backend;
    this.#warn = warn;
  }

  /** Serves a connection until it ends. */
  async serve(session: Session): Promise<void> {
    this.#sessions.add(session);
    try {
      for (let batch; (batch = await session.peer.readBatch());) {
        // The rest of a COPY that has failed.
        if (isCopyData(batch[0].type)) continue;
        await this.withTurn(() => this.#runTurn(session, batch));
      }
    } finally {
      this.#sessions.delete(session);
    }
  }

  cancel(session: Session): void {
    if (this.#running === session) this.#backend.cancel();
  }

  /** Runs the server's own work in a blank session. */
  withBlankTurn<T>(work: (backend: Backend) => Promise<T>): Promise<T> {
    return this.withTurn(async () => {
      await this.#evict();
      return work(this.#backend);
    });
  }

  async withTurn<T>(work: () => Promise<T>): Promise<T> {
    await this.#turns.take();
    try {
      return await work();
    } finally {
      this.#turns.pass();
    }
  }

  async #runTurn(session: Session, first: [Message, ...Message[]]): Promise<void> {
    if (session.peer.gone) return;
    let finished = false;
    const watch = setInterval(() => session.peer.gone && this.cancel(session), WATCH_MS);
    try {
      await this.#admit(session);
      let batch: typeof first | undefined = first;
      for (let idle = true; batch !== undefined;) {
        if (idle) await this.#restoreUnnamed(session, batch[0]);
        idle = await this.#relay(session, batch);
        finished = idle && (await this.#putAside(session));
        batch = finished ? undefined : await this.#whileIdle(session, session.peer.readBatch());
      }
    } finally {
      clearInterval(watch);
      if (!finished) await this.#abandon(session);
    }
  }

  async #admit(session: Session): Promise<void> {
    if (this.#resident === session) return;
    await this.#evict();
    if (!isBlank(session.state)) this.#resident = session;
    await restoreState(this.#backend, session.state);
  }

  /** Makes the unnamed statement the session's own, or none, unless its first message replaces it anyway. */
  async #restoreUnnamed(session: Session, first: Message): Promise<void> {
    if (first.type === "Q" || (first.type === "P" && bodyOf(first)[0] === 0)) return;
    await this.#backend.attempt(query(""), ...(session.unnamedStatement ? [session.unnamedStatement, SYNC] : []));
  }

  /** True if the backend ends up outside a transaction, with nothing under way. */
  async #relay(session: Session, batch: readonly Message[]): Promise<boolean> {
    for (const message of batch) session.noteRequest(message);
    let last: Message | undefined;
    this.#running = session;
    for await (const answers of this.#backend.exchange(batch.map(({ bytes }) => bytes))) {
      const own: Buffer[] = [];
      for (const answer of answers) {
        session.noteAnswer(answer);
        if (answer.type !== "A" || this.#announce(answer, session)) own.push(answer.bytes);
      }
      last = answers.at(-1) ?? last;
      // Waiting before the write, and not after it, lets the turn end while the last piece is still on its way.
      await this.#whileIdle(session, session.peer.drained());
      session.peer.send(Buffer.concat(own));
    }
    this.#running = undefined;
    return saysIdle(last);
  }

  /** Passes a notification to the other sessions that listen. True if its sender listens too. */
  #announce(notification: Message, sender: Session): boolean {
    const [channel = ""] = readStrings(bodyOf(notification).subarray(4), 1);
    for (const session of this.#sessions) {
      if (session !== sender && session.channels.has(channel)) session.peer.send(notification.bytes);
    }
    return sender.channels.has(channel);
  }

  /** Notes the session's state. False if it cannot give up its turn. */
  async #putAside(session: Session): Promise<boolean> {
    if (session.changed) {
      session.state = await captureState(this.#backend, session.customSettings);
      session.changed = false;
      // Even a blank state may hide something, such as the last value of a sequence.
      this.#resident = session;
    }
    if (session.unlistened) await this.#listen();
    session.unlistened = false;
    return !session.state.pinned;
  }

  async #evict(): Promise<void> {
    if (this.#resident === undefined) return;
    await clearState(this.#backend);
    this.#resident = undefined;
    await this.#listen();
  }

  async #listen(): Promise<void> {
    const channels = new Set([...this.#sessions].flatMap((session) => [...session.channels]));
    const statements = [...channels].map((channel) => `listen "${channel.replaceAll('"', '""')}"`);
    if (statements.length > 0) await this.#backend.attempt(query(statements.join(";")));
  }

  async #abandon(session: Session): Promise<void> {
    this.#resident = session;
    try {
      await this.#backend.attempt(...ABORT);
      await this.#evict();
    } catch (error) {
      // A backend that cannot be cleaned must not serve anyone else.
      if (error instanceof StatementFailed) await this.#backend.kill();
      else if (!(error instanceof BackendLost)) throw error;
    }
  }

  /** Waits for the holder of the turn. Sluice's own connections may take as long as they need. */
  async #whileIdle<T>(session: Session, wait: Promise<T>): Promise<T> {
    if (!session.guest) return wait;
    let seconds = 0;
    const timer = setInterval(() => {
      if (++seconds < IDLE_LIMIT_SECONDS || !this.#turns.contested) return;
      this.#warn(
        `A client kept the embedded database waiting for ${IDLE_LIMIT_SECONDS} seconds, and was disconnected.`,
      );
      session.peer.dismiss("25P03", IDLE_MESSAGE);
    }, 1000);
    return wait.finally(() => clearInterval(timer));
  }
}
