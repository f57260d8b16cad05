import type { RpcEndpoint } from "../../../model/evm.js";
import type { BlockRange } from "../../../model/item.js";
import type { Sighting } from "../../final-heads.js";
import type { Endpoint } from "../../rpc/endpoint.js";
import { malformed, RpcFailure } from "../../rpc/failure.js";
import type { JsonObject } from "../../rpc/json.js";
import type { Session } from "../../rpc/pool.js";
import { resultOf } from "../../rpc/reply.js";
import { effectTypeOf, readEffect } from "../effects.js";
import { idOf, partId, type Position, positionOf, splitId } from "../ids.js";
import { allows } from "../match.js";
import type { EffectBody, EffectHead } from "../types/items.js";
import { ledgerOf, linkTo, type RawTransaction, type WholeLedger } from "../xdr/ledgers.js";
import { behind, hashIn, lacking, listIn, numberIn, objectIn, Service, type ServiceTools, xdrIn } from "./service.js";

export type PlacedEffect = {
  readonly position: Position & { readonly part: number };
  readonly effect: EffectHead & EffectBody;
};

export type EffectQuery = BlockRange & {
  /** A `G…` account, or else all. */
  readonly account?: string;
  readonly types: readonly string[] | undefined;
  /** The ids of operations that are known to have effects. Horizon's answer is not taken for whole without them. */
  readonly expected?: Promise<readonly string[]>;
};

/** An endpoint's history, as of `seenAt`. */
type Window = { readonly oldest: number; readonly latest: number; readonly seenAt: number };

const PAGE = 200;
/** In one read, where ledgers are far fuller than those before them. */
const MAX_TRANSACTIONS = 5_000;
/** Reads that wait for a lagging server share one look at it in this time. */
const WINDOW_FRESH_MS = 1_000;

/** Horizon: effects, and ledgers with their transactions but without their events. */
export class Horizon {
  readonly service: Service;
  readonly #tools: ServiceTools;
  readonly #windows = new Map<Endpoint, Window>();

  constructor(endpoints: readonly RpcEndpoint[], tools: ServiceTools) {
    this.#tools = tools;
    this.service = new Service("Horizon", endpoints, tools, async (session) => {
      const root = await this.#get(session, "/");
      if (root?.network_passphrase !== undefined) this.#noteWindow(session, root);
      return root?.network_passphrase;
    });
  }

  latest(signal: AbortSignal, isQuiet: boolean): Promise<Sighting> {
    return this.service.sight(signal, isQuiet, async (session) => {
      const [ledger] = await this.#page(session, "/ledgers", "order=desc&limit=1");
      const number = numberIn(ledger?.sequence, "ledger");
      const window = this.#windows.get(session.endpoint);
      if (window && number > window.latest) this.#windows.set(session.endpoint, { ...window, latest: number });
      return { number, hash: hashIn(ledger?.hash) };
    });
  }

  /** Waits until an endpoint has the range's first ledger, and gives the last of the range that it has. */
  reach({ fromBlock, toBlock }: BlockRange, signal: AbortSignal): Promise<number> {
    return this.service.run(fromBlock, signal, async (session) =>
      Math.min(toBlock, session.toBlock, await this.#require(session, fromBlock, fromBlock)),
    );
  }

  /** As much of the range's start as one page of ledgers holds: at least one. */
  async ledgers(range: BlockRange, withTransactions: boolean, signal: AbortSignal): Promise<WholeLedger[]> {
    const { fromBlock } = range;
    const ledgers = await this.service.run(fromBlock, signal, async (session) => {
      await this.#require(session, fromBlock, fromBlock);
      const limit = Math.min(PAGE, Math.min(range.toBlock, session.toBlock) - fromBlock + 1);
      const records = await this.#page(session, "/ledgers", `cursor=${idOf(fromBlock - 1)}&limit=${limit}`);
      const found = records.map((record) => {
        const counts = [record.successful_transaction_count, record.failed_transaction_count];
        const count = counts.reduce((sum: number, one) => sum + numberIn(one, "ledger"), 0);
        return ledgerOf(this.#tools.codec.header(xdrIn(record.header_xdr)), hashIn(record.hash), count);
      });
      // Horizon passes over ledgers that it lacks, with no error.
      if (found[0]?.sequence !== fromBlock) throw lacking(fromBlock, found[0]?.sequence ?? 0);
      let room = withTransactions ? MAX_TRANSACTIONS : Infinity;
      return found.filter(
        ({ sequence, transactionCount }, i) =>
          sequence === fromBlock + i && ((room -= transactionCount) >= 0 || i === 0),
      );
    });

    // The counts give every transaction's id, so the pages need not wait for each other, and a short one shows.
    const ids = (withTransactions ? ledgers : []).flatMap(({ sequence, transactionCount }) =>
      Array.from({ length: transactionCount }, (_, index) => idOf(sequence, index + 1)),
    );
    const pages = Array.from({ length: Math.ceil(ids.length / PAGE) }, (_, i) => ids.slice(i * PAGE, (i + 1) * PAGE));
    const all = (await Promise.all(pages.map((page) => this.#transactions(page, signal)))).flat();
    return ledgers.map((ledger) => {
      const transactions = all.splice(0, ledger.transactionCount);
      const sizeBytes = transactions.reduce((sum, one) => sum + one.envelope.length + one.result.length + 2_000, 0);
      return { ledger, link: linkTo(ledger), transactions, sizeBytes };
    });
  }

  /** All the range's effects of these types, in order. Pages run across ledgers, and one that fails is all that is asked again. */
  effects(query: EffectQuery, signal: AbortSignal): Promise<PlacedEffect[]> {
    const { fromBlock, toBlock, account, types, expected } = query;
    const resource = account === undefined ? "/effects" : `/accounts/${account}/effects`;
    const operations = new Set<string>();
    let found: PlacedEffect[] = [];
    let cursor = `${idOf(fromBlock)}-0`;
    return this.service.run(fromBlock, signal, async (session) => {
      await this.#require(session, fromBlock, toBlock);
      for (let isDone = false; !isDone;) {
        const records = await this.#page(session, resource, `cursor=${cursor}&limit=${PAGE}`);
        isDone = records.length < PAGE;
        for (const record of records) {
          const position = splitId(record.paging_token);
          if (position === undefined || position.ledger < fromBlock) throw malformed("effect");
          if (position.ledger > toBlock) {
            isDone = true;
            break;
          }
          const token = String(record.paging_token);
          const operation = token.slice(0, token.indexOf("-"));
          const isWanted = allows(types, effectTypeOf(record));
          if (isWanted) found.push({ position, effect: readEffect(record, partId(operation, position.part)) });
          operations.add(operation);
          cursor = token;
        }
      }
      // Behind a balancer, the server that gave the page may lag the one that told its history.
      const missing = (await expected)?.find((id) => !operations.has(id));
      if (missing === undefined) return found;
      const { ledger } = positionOf(missing);
      found = found.filter(({ position }) => position.ledger < ledger);
      cursor = `${idOf(ledger)}-0`;
      throw new RpcFailure("behind", `lacks the effects of operation ${missing} in ledger ${ledger}`);
    });
  }

  #transactions(ids: readonly string[], signal: AbortSignal): Promise<RawTransaction[]> {
    const first = positionOf(ids[0] ?? "0");
    return this.service.run(first.ledger, signal, async (session) => {
      const query = `cursor=${idOf(first.ledger, first.transaction - 1)}&limit=${ids.length}&include_failed=true`;
      const records = await this.#page(session, "/transactions", query);
      return ids.map((id, i) => {
        const record = records[i];
        if (record?.paging_token !== id) throw new RpcFailure("behind", `lacks the transaction with the id ${id}`);
        const [envelope, result] = [xdrIn(record.envelope_xdr), xdrIn(record.result_xdr)];
        return { hash: hashIn(record.hash), index: positionOf(id).transaction - 1, envelope, result, meta: undefined };
      });
    });
  }

  /** Gives the endpoint's latest ledger. Throws unless it has these. */
  async #require(session: Session, fromBlock: number, toBlock: number): Promise<number> {
    const now = this.#tools.clock.now();
    let window = this.#windows.get(session.endpoint);
    if (window === undefined || (toBlock > window.latest && now - window.seenAt >= WINDOW_FRESH_MS)) {
      if (window !== undefined) this.#windows.set(session.endpoint, { ...window, seenAt: now });
      window = this.#noteWindow(session, await this.#get(session, "/"));
    }
    if (fromBlock < window.oldest) throw lacking(fromBlock, window.oldest);
    if (toBlock > window.latest) throw behind(toBlock);
    return window.latest;
  }

  #noteWindow({ endpoint }: Session, root: JsonObject | undefined): Window {
    const window = {
      oldest: numberIn(root?.history_elder_ledger, "description of itself"),
      latest: numberIn(root?.history_latest_ledger, "description of itself"),
      seenAt: this.#tools.clock.now(),
    };
    this.#windows.set(endpoint, window);
    return window;
  }

  async #page(session: Session, resource: string, query: string): Promise<JsonObject[]> {
    const page = await this.#get(session, resource, query);
    // It knows no account that has no history.
    if (page === undefined && resource.startsWith("/accounts/")) return [];
    return listIn(objectIn(page?._embedded, "page").records, "page");
  }

  async #get(session: Session, resource: string, query?: string): Promise<JsonObject | undefined> {
    const method = `GET ${resource.replace(/G\w{55}/, ":account")}`;
    const [outcome] = await session.send([
      { method, params: undefined, path: query ? `${resource}?${query}` : resource },
    ]);
    if (outcome instanceof RpcFailure && outcome.kind === "rate-limit") {
      // The allowance is the client's, not the request's, so all requests wait.
      const until = this.#tools.clock.now() + (outcome.retryAfterMs ?? 0);
      session.endpoint.pausedUntil = Math.max(session.endpoint.pausedUntil, until);
    }
    return resultOf(outcome) === null ? undefined : objectIn(outcome, "answer");
  }
}
