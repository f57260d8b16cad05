import type { Item } from "../../model/item.js";
import type { RawEvent, Results } from "./answers.js";
import { blockEvents, decodeEvent, detectEncoding } from "./events.js";
import { inOrder } from "./order.js";
import type { Block } from "./payloads.js";
import type { Codecs } from "./protobuf/codecs.js";
import { mayWantEvent, mayWantTransaction, type Selects, selectsOf, wants, type Wish } from "./selects.js";
import type { AttributeEncoding } from "./settings.js";
import { buildTransaction, decodeTransaction, type Signed } from "./transaction.js";

export type Decoders = { readonly codecs: Codecs; readonly encoding: AttributeEncoding | undefined };

const ITEM_BYTES = 200;
const EVENT_BYTES = 500;

/** One block on its way to items. It says which of its two large parts are worth fetching, and decodes no more. */
export class BlockReading {
  readonly block: Block;
  /** In base64. */
  transactions: readonly string[] | undefined;
  results: Results | undefined;
  readonly #wishes: readonly Wish[];
  readonly #decoders: Decoders;
  readonly #signed: Signed[] = [];
  #encoding: AttributeEncoding | undefined;

  constructor(block: Block, wishes: readonly Wish[], decoders: Decoders) {
    this.block = block;
    this.transactions = block.transactionCount === 0 ? [] : undefined;
    this.#wishes = wishes.filter(({ subscription }) => subscription.fromBlock <= block.number);
    this.#decoders = decoders;
    this.#encoding = decoders.encoding;
  }

  get lacksTransactions(): boolean {
    if (this.transactions !== undefined) return false;
    if (this.#asksFor("transaction") || this.#asksFor("message")) return true;
    return this.results?.transactions.some(({ events }) => this.#hasWantedEvent(events)) ?? false;
  }

  get lacksResults(): boolean {
    if (this.results !== undefined) return false;
    return this.#asksFor("event") || (this.transactions?.some((_, index) => this.#hasWantedBody(index)) ?? false);
  }

  /** About how much the node sent. */
  get weightBytes(): number {
    const { begin = [], end = [], finalize = [], transactions = [] } = this.results ?? {};
    const events = transactions.reduce(
      (sum, one) => sum + one.events.length,
      begin.length + end.length + finalize.length,
    );
    return (this.transactions ?? []).reduce((sum, { length }) => sum + length, events * EVENT_BYTES);
  }

  /** The messages that it has decoded, or tried to. */
  get messages(): Signed["messages"] {
    return this.#signed.flatMap(({ messages }) => messages);
  }

  /** Once nothing is lacking. */
  items(): { readonly items: Item[]; readonly sizeBytes: number } {
    const { block, results } = this;
    const hasOwn = results && [results.begin, results.finalize, results.end].some((list) => this.#hasWantedEvent(list));
    const events = hasOwn ? blockEvents(results, this.#encodingOf(results)) : [];
    let sizeBytes = events.length * EVENT_BYTES;
    const transactions = (results?.transactions ?? []).flatMap((result, index) => {
      if (results === undefined || !(this.#hasWantedBody(index) || this.#hasWantedEvent(result.events))) return [];
      sizeBytes += 2 * this.#signedAt(index).bytes.length + result.events.length * EVENT_BYTES;
      return buildTransaction(this.#signedAt(index), result, index, this.#encodingOf(results));
    });
    const items: Item[] = [];
    for (const placed of inOrder(block, events, transactions)) {
      for (const wish of this.#wishes) {
        if (!wants(wish, placed.payload)) continue;
        items.push({
          subscription: wish.subscription,
          blockNumber: block.number,
          timestamp: block.timestamp,
          ...placed,
        });
      }
    }
    return { items, sizeBytes: sizeBytes + items.length * ITEM_BYTES };
  }

  #asksFor(kind: Selects["kind"]): boolean {
    return this.#wishes.some((wish) => selectsOf(wish).kind === kind);
  }

  #encodingOf(results: Results): AttributeEncoding {
    return (this.#encoding ??= detectEncoding(results));
  }

  #signedAt(index: number): Signed {
    const base64 = this.transactions?.[index];
    if (base64 === undefined) throw new Error(`Transaction ${index} of block ${this.block.number} was not fetched.`);
    return (this.#signed[index] ??= decodeTransaction(base64, this.#decoders.codecs));
  }

  #hasWantedBody(index: number): boolean {
    if (!this.#asksFor("transaction") && !this.#asksFor("message")) return false;
    const { messages } = this.#signedAt(index);
    return this.#wishes.some((wish) => mayWantTransaction(wish, messages, this.block.number));
  }

  #hasWantedEvent(events: readonly RawEvent[]): boolean {
    const { results, block } = this;
    return this.#wishes.some((wish) => {
      const { kind, eventTypes } = selectsOf(wish);
      if (kind !== "event" || results === undefined) return false;
      return events.some(
        (event) =>
          (eventTypes?.includes(event.type ?? "") ?? true) &&
          mayWantEvent(wish, decodeEvent(event, this.#encodingOf(results)), block.number),
      );
    });
  }
}
