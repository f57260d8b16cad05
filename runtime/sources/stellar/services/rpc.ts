import type { RpcEndpoint } from "../../../model/evm.js";
import type { BlockRange } from "../../../model/item.js";
import type { Sighting } from "../../final-heads.js";
import { malformed, RpcFailure } from "../../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../../rpc/json.js";
import type { Session } from "../../rpc/pool.js";
import { type Outcome, resultOf } from "../../rpc/reply.js";
import { LAST_TRANSACTION, splitId } from "../ids.js";
import { hasTopics, isDue } from "../match.js";
import type { Wish } from "../settings.js";
import { type LedgerPart, readLedger, type WholeLedger } from "../xdr/ledgers.js";
import { plainValue } from "../xdr/values.js";
import { type EventFilter, eventRequests } from "./event-filters.js";
import { behind, hashIn, lacking, listIn, numberIn, objectIn, Service, type ServiceTools, xdrIn } from "./service.js";

/** A transaction with a wanted event. With no hash, it takes the whole ledger. */
export type Hit = { readonly ledger: number; readonly hash: string | undefined };

export type Found = { readonly toBlock: number; readonly hits: readonly Hit[] };

const MAX_LEDGERS = 200;
const MAX_EVENTS = 10_000;
/** For a reply of several ledgers. One alone may be as large as it is. */
const MAX_LEDGERS_BYTES = 48 * 2 ** 20;
/** The event number in a cursor that says that a whole ledger has been searched. */
const PAST_ALL_EVENTS = 2 ** 32 - 1;
const RANGE_WORDING = /(?:oldest ledger|ledger range): (\d+)/;

/** Stellar RPC: ledgers with their transactions, and a search for events. */
export class StellarRpc {
  readonly service: Service;
  readonly #tools: ServiceTools;
  readonly #limits = { getLedgers: MAX_LEDGERS, getEvents: MAX_EVENTS };
  /** Servers from before protocol 23 know no pattern for "any further topics". */
  #canFilterTopics = true;
  #latest: Sighting | undefined;

  constructor(endpoints: readonly RpcEndpoint[], tools: ServiceTools) {
    this.#tools = tools;
    this.service = new Service("RPC", endpoints, tools, async (session) => {
      const [outcome] = await session.send([{ method: "getNetwork", params: undefined }]);
      if (outcome instanceof RpcFailure && outcome.kind === "unsupported") return undefined;
      return objectIn(resultOf(outcome), "network").passphrase;
    });
  }

  /** `getLatestLedger` can carry the whole ledger, so it is asked only when there is a new one. */
  latest(signal: AbortSignal, isQuiet: boolean): Promise<Sighting> {
    return this.service.sight(signal, isQuiet, async (session) => {
      if (this.#latest !== undefined) {
        // A server that lags calls itself unhealthy, and can still be read.
        const [health] = await session.send([{ method: "getHealth", params: undefined }]);
        if (isJsonObject(health) && health.latestLedger === this.#latest.number) return this.#latest;
      }
      const [outcome] = await session.send([{ method: "getLatestLedger", params: undefined }]);
      const { sequence, id } = objectIn(resultOf(outcome), "ledger");
      return (this.#latest = { number: numberIn(sequence, "ledger"), hash: hashIn(id) });
    });
  }

  /** As much of the range's start as one reply holds: at least one ledger. */
  ledgers({ fromBlock, toBlock }: BlockRange, signal: AbortSignal): Promise<WholeLedger[]> {
    return this.service.run(fromBlock, signal, async (session) => {
      const most = Math.min(Math.min(toBlock, session.toBlock) - fromBlock + 1, this.#limits.getLedgers);
      // A reply that was too large or too slow would be so again.
      const limit = Math.ceil(most / 4 ** Math.min(session.failures, 4));
      const call = { method: "getLedgers", params: { startLedger: fromBlock, pagination: { limit } } } as const;
      const [outcome] = await session.send([call], limit > 1 ? MAX_LEDGERS_BYTES : undefined);
      const records = listIn(this.#resultOf(outcome, call.method, fromBlock).ledgers ?? [], "list of ledgers");
      const ledgers = records.slice(0, limit).map(({ metadataXdr }) => readLedger(xdrIn(metadataXdr), this.#tools));
      if (ledgers.length === 0) throw behind(fromBlock);
      if (ledgers.some(({ link }, i) => link.sequence !== fromBlock + i))
        throw malformed("list of ledgers, with a gap");
      return ledgers;
    });
  }

  /** Searches as much of the range's start as one reply to each request covers. */
  async findEvents(range: BlockRange, wishes: readonly Wish<"event">[], signal: AbortSignal): Promise<Found> {
    const requests = eventRequests(wishes, this.#canFilterTopics);
    const search = (filters: EventFilter[]): Promise<Found> =>
      this.service.run(range.fromBlock, signal, (session) => this.#search(session, range, filters, wishes));
    const results = await Promise.all(requests.map(search));
    const toBlock = Math.min(range.toBlock, ...results.map((found) => found.toBlock));
    return { toBlock, hits: results.flatMap(({ hits }) => hits).filter(({ ledger }) => ledger <= toBlock) };
  }

  /** Undefined for a transaction that the server did not find, as it does at the edges of its history. */
  transactions(hits: readonly Hit[], signal: AbortSignal): Promise<(LedgerPart | undefined)[]> {
    return this.service.run(hits[0]?.ledger ?? 0, signal, async (session) => {
      const outcomes = await session.send(hits.map(({ hash }) => ({ method: "getTransaction", params: { hash } })));
      return hits.map(({ ledger, hash = "" }, i) => {
        const found = objectIn(resultOf(outcomes[i]), "transaction");
        if (found.ledger !== ledger) return undefined;
        const [envelope, result, meta] = [xdrIn(found.envelopeXdr), xdrIn(found.resultXdr), xdrIn(found.resultMetaXdr)];
        return {
          link: { sequence: ledger, timestamp: numberIn(found.createdAt, "transaction") },
          transactions: [{ hash, index: numberIn(found.applicationOrder, "transaction") - 1, envelope, result, meta }],
        };
      });
    });
  }

  /**
   * The reply only says where to look: events are read from their transactions, so they come out the same from every
   * version of the server. A cursor cannot be sent with an end, so the next search starts at a ledger instead.
   */
  async #search(
    session: Session,
    range: BlockRange,
    filters: EventFilter[],
    wishes: readonly Wish<"event">[],
  ): Promise<Found> {
    const { fromBlock } = range;
    const limit = this.#limits.getEvents;
    const asked = this.#canFilterTopics ? filters : filters.map(({ contractIds }) => ({ contractIds }));
    const params = { startLedger: fromBlock, endLedger: range.toBlock + 1, filters: asked, pagination: { limit } };
    const [outcome] = await session.send([{ method: "getEvents", params }]);
    if (outcome instanceof RpcFailure && outcome.match(/topic|segment|wildcard|base64|ScVal/i))
      this.#canFilterTopics = false;
    const result = this.#resultOf(outcome, "getEvents", fromBlock);
    const events = listIn(result.events ?? [], "list of events");
    const hits = events.flatMap((event) => this.#hitOf(event, wishes) ?? []);
    const latest = Math.min(range.toBlock, numberIn(result.latestLedger, "list of events"));

    // A short or empty page is not the end: only the cursor says how far the search went.
    const cursor = splitId(result.cursor) ?? (events.length < limit ? undefined : splitId(events.at(-1)?.id));
    if (cursor === undefined && events.length >= limit) throw malformed("list of events");
    const toBlock = Math.min(latest, cursor?.ledger ?? latest);
    if (toBlock < fromBlock) throw behind(fromBlock);
    const isCutShort = cursor !== undefined && cursor.part !== PAST_ALL_EVENTS;
    return { toBlock, hits: isCutShort ? [...hits, { ledger: cursor.ledger, hash: undefined }] : hits };
  }

  #hitOf(
    { id, contractId, topic, txHash, ledger: written }: JsonObject,
    wishes: readonly Wish<"event">[],
  ): Hit | undefined {
    const ledger = numberIn(written, "event");
    const due = wishes.filter((wish) => isDue(wish, ledger, String(contractId)));
    if (due.length === 0) return undefined;
    const topics = (Array.isArray(topic) ? topic : []).map((part) => plainValue(this.#tools.codec.value(xdrIn(part))));
    if (!due.some(({ selects }) => hasTopics(selects.topics, topics))) return undefined;
    const transaction = splitId(id)?.transaction ?? 0;
    const isOfLedger = transaction === 0 || transaction === LAST_TRANSACTION;
    return { ledger, hash: isOfLedger || txHash === undefined ? undefined : hashIn(txHash) };
  }

  #resultOf(outcome: Outcome, method: "getLedgers" | "getEvents", ledger: number): JsonObject {
    if (!(outcome instanceof RpcFailure)) return objectIn(outcome, `answer to ${method}`);
    const limit = Number(outcome.match(/limit must not exceed (\d+)/)?.[1]);
    if (limit > 0) this.#limits[method] = Math.min(this.#limits[method], limit);
    const oldest = outcome.match(RANGE_WORDING)?.[1];
    throw oldest === undefined ? outcome : lacking(ledger, Number(oldest));
  }
}
