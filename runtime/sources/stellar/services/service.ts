import { SluiceError } from "../../../model/errors.js";
import type { RpcEndpoint } from "../../../model/evm.js";
import type { Endpoint } from "../../rpc/endpoint.js";
import { malformed, RpcFailure } from "../../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../../rpc/json.js";
import { Pool, type Session } from "../../rpc/pool.js";
import type { Transport } from "../../rpc/transport.js";
import type { SourceTools } from "../../source.js";
import { explainUnknown } from "../xdr/codec.js";
import { Garbled } from "../xdr/compile.js";
import type { Network } from "../xdr/ledgers.js";

export type ServiceTools = SourceTools &
  Network & { readonly chainId: number; readonly passphrase: string; readonly transport: Transport };

/** No endpoint of a service goes back as far as a ledger. */
export class Dropped extends SluiceError {
  readonly oldest: number;

  constructor(service: string, chainId: number, ledger: number, oldest: number) {
    super(`Chain ${chainId}: ledger ${ledger} is older than what ${service} keeps, which starts at ledger ${oldest}.`, {
      hint:
        service === "RPC"
          ? "Raise start_block, or add an RPC server with a data lake. For all but events, a Horizon with that history will do."
          : "Raise start_block, or add a Horizon with that history.",
    });
    this.oldest = oldest;
  }
}

class Pruned extends RpcFailure {
  readonly oldest: number;

  constructor(oldest: number) {
    super("pruned", `keeps no ledger before ${oldest}`, { wording: `oldest ${oldest}` });
    this.oldest = oldest;
  }
}

export const behind = (ledger: number): RpcFailure => new RpcFailure("behind", `has not reached ledger ${ledger}`);

/** Why an endpoint whose history starts at `oldest` lacks a ledger. */
export const lacking = (ledger: number, oldest: number): RpcFailure =>
  ledger < oldest ? new Pruned(oldest) : behind(ledger);

/** A balancer may have nodes of both kinds behind it, so one refusal is not believed. */
const REFUSALS = 3;
/** So close to the head, `realtime` endpoints come first. */
const LIVE_LEDGERS = 12;

/** The endpoints of RPC or of Horizon. */
export class Service {
  readonly pool: Pool<RpcEndpoint>;
  readonly #name: "RPC" | "Horizon";
  readonly #tools: ServiceTools;
  #head = Infinity;
  #headEndpoint: Endpoint | undefined;

  /** `passphraseOf` is asked before an endpoint's first use. */
  constructor(
    name: "RPC" | "Horizon",
    endpoints: readonly RpcEndpoint[],
    tools: ServiceTools,
    passphraseOf: (session: Session<RpcEndpoint>) => Promise<unknown>,
  ) {
    const { chainId, passphrase } = tools;
    this.#name = name;
    this.#tools = tools;
    const inspect = async (session: Session<RpcEndpoint>): Promise<object> => {
      const told = await passphraseOf(session);
      if (told === passphrase) return {};
      const { host } = session.endpoint;
      if (typeof told !== "string") throw new SluiceError(`Chain ${chainId}: ${host} is not a Stellar ${name} server.`);
      const [theirs, ours] = [told, passphrase].map((text) => JSON.stringify(text.slice(0, 200)));
      throw new SluiceError(`Chain ${chainId}: ${host} serves the network ${theirs}, not ${ours}.`, {
        hint: `Correct the chain's "network", or its ${name} URL.`,
      });
    };
    this.pool = new Pool({ ...tools, endpoints, inspect });
  }

  /** Asks about the head. After a quiet spell, it asks another endpoint, and stays with the one that is ahead. */
  async sight<T extends { readonly number: number }>(
    signal: AbortSignal,
    isQuiet: boolean,
    task: (session: Session<RpcEndpoint>) => Promise<T>,
  ): Promise<T> {
    const last = this.#headEndpoint;
    return this.pool.run({ live: true, avoid: isQuiet && last ? [last] : undefined, signal }, async (session) => {
      const seen = await task(session);
      if (last !== undefined && last !== session.endpoint && seen.number > this.#head) this.pool.demote(last);
      [this.#head, this.#headEndpoint] = [seen.number, session.endpoint];
      return seen;
    });
  }

  /** Whether the config lets any endpoint be asked for the ledger. */
  covers(ledger: number): boolean {
    return this.pool.preferred({ blocks: { fromBlock: ledger, toBlock: ledger }, live: false }) !== undefined;
  }

  /** Tries a task that starts at a ledger until it succeeds. Throws `Dropped` if every endpoint's history starts later. */
  run<T>(ledger: number, signal: AbortSignal, task: (session: Session<RpcEndpoint>) => Promise<T>): Promise<T> {
    const { chainId } = this.#tools;
    const refusals = new Map<Endpoint, number>();
    let oldest = Infinity;
    const need = { blocks: { fromBlock: ledger, toBlock: ledger }, live: ledger > this.#head - LIVE_LEDGERS, signal };
    return this.pool.run(need, async (session) => {
      try {
        return await task(session);
      } catch (error) {
        if (error instanceof Garbled) throw malformed(`ledger (${error.message.replace(/\.$/, "")})`);
        if (!(error instanceof Pruned)) throw explainUnknown(error, chainId, ledger);
        refusals.set(session.endpoint, (refusals.get(session.endpoint) ?? 0) + 1);
        oldest = Math.min(oldest, error.oldest);
        const isOut = (endpoint: Endpoint): boolean => {
          const { fromBlock = 0, toBlock = Infinity } = endpoint.settings;
          return ledger < fromBlock || ledger > toBlock || (refusals.get(endpoint) ?? 0) >= REFUSALS;
        };
        throw this.pool.endpoints.every(isOut) ? new Dropped(this.#name, chainId, ledger, oldest) : error;
      }
    });
  }
}

export function objectIn(value: unknown, what: string): JsonObject {
  if (isJsonObject(value)) return value;
  throw malformed(what);
}

export function listIn(value: unknown, what: string): JsonObject[] {
  if (Array.isArray(value) && value.every(isJsonObject)) return value;
  throw malformed(what);
}

/** Some versions of RPC write a number as text. */
export function numberIn(value: unknown, what: string): number {
  const number = typeof value === "string" && value !== "" ? Number(value) : value;
  if (typeof number === "number" && Number.isSafeInteger(number) && number >= 0) return number;
  throw malformed(what);
}

export function hashIn(value: unknown): string {
  if (typeof value === "string" && /^[\da-f]{64}$/.test(value)) return value;
  throw malformed("hash");
}

export function xdrIn(value: unknown): Buffer {
  if (typeof value === "string" && value !== "") return Buffer.from(value, "base64");
  throw malformed("record, with no XDR");
}
