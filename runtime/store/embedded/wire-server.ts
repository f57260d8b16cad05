import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type Server, type Socket, createServer } from "node:net";
import { messageOf } from "../../model/errors.js";
import { Backend, BackendLost, StatementFailed } from "./backend.js";
import { logIn } from "./login.js";
import { Peer } from "./peer.js";
import { BLANK_STATE } from "./session-state.js";
import { Session } from "./session.js";
import { SharedBackend } from "./shared-backend.js";
import { startUpkeep } from "./upkeep.js";
import { ProtocolError, encode, query } from "./wire.js";

export type WireServerOptions = {
  readonly dataFolder: string;
  interrupt(threadId: number): void;
  warn(message: string): void;
};

type Running = {
  readonly backend: Backend;
  readonly shared: SharedBackend;
  readonly parameters: [string, string][];
  readonly pid: number;
};

/** The settings that a server reports to each new client. */
const REPORTED = `select json_agg(json_build_array(name, current_setting(name))) from unnest(array[
  'server_version', 'server_encoding', 'client_encoding', 'DateStyle', 'IntervalStyle', 'TimeZone', 'integer_datetimes',
  'standard_conforming_strings', 'is_superuser', 'session_authorization', 'in_hot_standby', 'default_transaction_read_only'
]) name`;

const LOGIN_LIMIT_MS = 60_000;
/** How long a statement, cancelled since its peer has gone, gets to end before the backend is killed. */
const STOP_GRACE_MS = 3_000;

/** PostgreSQL's wire protocol on loopback, in front of one backend, which is started again if it dies. */
export class WireServer {
  readonly #options: WireServerOptions;
  readonly #listeners: Server[] = [];
  readonly #peers = new Set<Peer>();
  readonly #cancels = new Map<string, () => void>();
  #running: Promise<Running> | undefined;
  #stopping = false;

  constructor(options: WireServerOptions) {
    this.#options = options;
  }

  async start(): Promise<void> {
    await this.#ensureRunning();
  }

  /** Gives the port. */
  async listen(port: number, password: string, guests: boolean): Promise<number> {
    const listener = createServer((socket) => void this.#accept(socket, password, guests));
    await once(listener.listen(port, "127.0.0.1"), "listening");
    this.#listeners.push(listener);
    const address = listener.address();
    return typeof address === "object" && address !== null ? address.port : port;
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    for (const listener of this.#listeners) listener.close();
    for (const peer of this.#peers) peer.dismiss("57P01", "terminating connection because Sluice is stopping");
    const running = await this.#running?.catch(() => undefined);
    if (running === undefined) return;
    const { backend, shared } = running;
    const timer = setTimeout(() => void backend.kill(), STOP_GRACE_MS);
    await shared.withTurn(() => {
      clearTimeout(timer);
      return backend.stop();
    });
  }

  #ensureRunning(): Promise<Running> {
    return (this.#running ??= this.#startBackend());
  }

  async #startBackend(): Promise<Running> {
    const backend = new Backend(this.#options.dataFolder, this.#options.interrupt);
    void backend.ended.then(() => (this.#running = undefined));
    await backend.ready;
    const [parameters = ""] = await backend.run(query(REPORTED));
    const [pid] = await backend.run(query("select pg_backend_pid()"));
    const shared = new SharedBackend(backend, this.#options.warn);
    const stopUpkeep = startUpkeep(shared, this.#options.warn);
    void backend.ended.then(() => {
      stopUpkeep();
      if (this.#stopping) return;
      this.#options.warn("A statement ended the embedded database. It starts again, with every commit.");
      for (const peer of this.#peers) peer.dismiss("57P02", "terminating connection because the database restarts");
    });
    return { backend, shared, parameters: JSON.parse(parameters), pid: Number(pid) };
  }

  async #accept(socket: Socket, password: string, guest: boolean): Promise<void> {
    const peer = new Peer(socket);
    this.#peers.add(peer);
    try {
      const timer = setTimeout(() => peer.close(), LOGIN_LIMIT_MS);
      const login = await logIn(peer, password).finally(() => clearTimeout(timer));
      if (login.kind === "cancel") this.#cancels.get(login.key)?.();
      if (login.kind === "session") await this.#serve(new Session(peer, guest), login.settings);
    } catch (error) {
      if (error instanceof ProtocolError) peer.dismiss("08P01", error.message);
      else if (error instanceof StatementFailed) peer.dismiss("22023", error.message);
      else peer.dismiss(error instanceof BackendLost ? "57P02" : "57P03", messageOf(error));
    } finally {
      this.#peers.delete(peer);
      peer.close();
    }
  }

  async #serve(session: Session, settings: ReadonlyMap<string, string>): Promise<void> {
    const { shared, parameters, pid } = await this.#ensureRunning();
    // Sluice's pools ask for nothing that matters, and a blank state makes their turns free.
    if (session.guest) {
      session.state = { ...BLANK_STATE, settings: [...settings] };
      for (const name of settings.keys()) if (name.includes(".")) session.customSettings.add(name);
    }
    const key = randomBytes(8);
    // A client that is given another id than the backend's takes this server for a pooler.
    key.writeInt32BE(pid);
    // A client decodes text in the encoding that is reported to it.
    const encoding = session.guest ? settings.get("client_encoding") : undefined;
    const status = parameters.map(([name, value]) =>
      encode("S", name, (name === "client_encoding" && encoding) || value),
    );
    session.peer.send(Buffer.concat([encode("R", 0), ...status, encode("K", key), encode("Z", Buffer.from("I"))]));
    this.#cancels.set(key.toString("hex"), () => shared.cancel(session));
    await shared.serve(session).finally(() => this.#cancels.delete(key.toString("hex")));
  }
}
