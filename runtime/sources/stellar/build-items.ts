import { compareItems, type Item } from "../../model/item.js";
import { isScheduled } from "../handler-options.js";
import { idOf, LAST_OPERATION, LAST_TRANSACTION, partId } from "./ids.js";
import { allows, hasOutcome, hasTopics, involves, isDue, wantsEffect, wantsOperation } from "./match.js";
import type { PlacedEffect } from "./services/horizon.js";
import { type Selects, specOf, type StellarSettings, type Wish, type Wishes } from "./settings.js";
import { callParams, eventParams } from "./spec/typed-values.js";
import { encodeStrkey } from "./strkey.js";
import type { ReadMovement } from "./token.js";
import type { Effect, Event, LedgerLink, TransactionWithOperations } from "./types/items.js";
import { Garbled } from "./xdr/compile.js";
import { eventsOf, type RawEvent } from "./xdr/events.js";
import type { LedgerPart, Network, WholeLedger } from "./xdr/ledgers.js";
import { TransactionView } from "./xdr/transactions.js";
import { plainValue } from "./xdr/values.js";

export type ItemTools = Network & {
  readonly settings: StellarSettings;
  readonly readMovement: ReadMovement;
  /** Something that a handler asked for does not fit the contract's spec. */
  readonly onMisfit: (handler: string, ledger: number) => void;
};

/** An item's index is its operation's number times this, plus: nothing, an effect's number, or half and an event's. */
const PER_OPERATION = 2 ** 24;

/** The items of one ledger. Their places never depend on what else is selected. */
export class LedgerItems {
  readonly views: readonly TransactionView[];
  readonly #source: LedgerPart | WholeLedger;
  readonly #link: LedgerLink;
  readonly #wishes: Wishes;
  readonly #tools: ItemTools;
  readonly #items: Item[] = [];
  /** By the id of their operation or stage, the events so far. */
  readonly #eventCounts = new Map<number, number>();

  constructor(source: LedgerPart | WholeLedger, wishes: Wishes, tools: ItemTools) {
    this.views = source.transactions.map((raw) => new TransactionView(raw, source.link, tools));
    this.#source = source;
    this.#link = source.link;
    this.#wishes = wishes;
    this.#tools = tools;
  }

  get sequence(): number {
    return this.#link.sequence;
  }

  /** With effects, the ledger is whole. */
  build(effects: readonly PlacedEffect[]): Item[] {
    const wishes = this.#wishes;
    const { sequence } = this;
    for (const wish of wishes.ledger) {
      const isWanted = isDue(wish, sequence) && isScheduled(wish.selects.ledgers, sequence);
      if (isWanted && "ledger" in this.#source) this.#add(wish, -1, 0, this.#source.ledger);
    }
    for (const view of this.views) {
      if (wishes.transaction.length > 0) this.#addTransaction(view);
      if (wishes.operation.length > 0) this.#addOperations(view);
      const { meta } = view.raw;
      if (wishes.event.length === 0 || meta === undefined) continue;
      for (const event of eventsOf(this.#tools.codec.meta(meta))) this.#addEvent(event, view);
    }
    for (const effect of effects) this.#addEffect(effect);
    return this.#items.sort(compareItems);
  }

  #add({ subscription }: Wish<Selects["kind"]>, transactionIndex: number, index: number, payload: object): void {
    const { sequence: blockNumber, timestamp } = this.#link;
    this.#items.push({ subscription, blockNumber, timestamp, transactionIndex, index, payload });
  }

  #addTransaction(view: TransactionView): void {
    let payload: TransactionWithOperations | undefined;
    for (const wish of this.#wishes.transaction) {
      if (!isDue(wish, this.sequence) || !hasOutcome(wish.selects.success, view.success)) continue;
      payload ??= {
        ...view.transaction,
        operations: view.operationTypes.map((_, index) => {
          const { transaction: _transaction, ledger: _ledger, ...operation } = view.operation(index);
          return operation;
        }),
      };
      if (involves(wish.selects.accounts, payload, payload.operations)) this.#add(wish, view.raw.index, 0, payload);
    }
  }

  #addOperations(view: TransactionView): void {
    const wishes = this.#wishes.operation.filter(({ selects }) => hasOutcome(selects.success, view.success));
    if (wishes.length === 0) return;
    for (const [index, type] of view.operationTypes.entries()) {
      for (const wish of wishes) {
        if (!allows(wish.selects.types, type)) continue;
        const operation = view.operation(index);
        const contractId = "contractId" in operation ? operation.contractId : undefined;
        if (!isDue(wish, this.sequence, contractId) || !wantsOperation(wish.selects, operation)) continue;
        const spec = specOf(this.#tools.settings, wish.subscription.contract);
        const inputs = spec?.functions.find(({ name }) => name === wish.selects.function)?.inputs;
        const params = spec && inputs && callParams(view.argumentsOf(index), inputs, spec);
        if (inputs && !params) this.#tools.onMisfit(wish.subscription.trigger.name, this.sequence);
        else
          this.#add(wish, view.raw.index, (index + 1) * PER_OPERATION, params ? { ...operation, params } : operation);
      }
    }
  }

  #addEffect({ position, effect }: PlacedEffect): void {
    const view = this.views[position.transaction - 1];
    if (view === undefined) throw new Garbled(`Horizon has the effect ${effect.id} of no transaction.`);
    let payload: Effect | undefined;
    for (const wish of this.#wishes.effect) {
      if (!isDue(wish, this.sequence) || !wantsEffect(wish.selects, effect)) continue;
      const operation = view.operation(position.operation - 1);
      payload ??= { operation, transaction: view.transaction, ledger: this.#link, ...effect };
      this.#add(wish, view.raw.index, position.operation * PER_OPERATION + 1 + position.part, payload);
    }
  }

  #addEvent({ stage, operation, event }: RawEvent, view: TransactionView): void {
    const isOwn = stage === "operation" || stage === "after_transaction";
    // Their ids count through the whole ledger, so one that is wanted has had its ledger read whole.
    if (!isOwn && !("ledger" in this.#source)) return;
    const transaction = isOwn ? view.raw.index + 1 : stage === "before_ledger" ? 0 : LAST_TRANSACTION;
    const slot = operation ?? (isOwn ? LAST_OPERATION : 0);
    const part = this.#eventCounts.get(transaction * 4096 + slot) ?? 0;
    this.#eventCounts.set(transaction * 4096 + slot, part + 1);
    if (event.contractId === null) return;

    const { settings, readMovement, onMisfit } = this.#tools;
    const contractId = encodeStrkey("C", event.contractId);
    const body = event.body.v0;
    let topics: Event["topics"] | undefined;
    let payload: Event | undefined;
    for (const wish of this.#wishes.event) {
      if (!isDue(wish, this.sequence, contractId)) continue;
      if (!hasTopics(wish.selects.topics, (topics ??= body.topics.map(plainValue)))) continue;
      const spec = specOf(settings, wish.subscription.contract);
      const described = spec?.events.find(({ name }) => name === wish.selects.event);
      const params = spec && described && eventParams(body, described, spec);
      if (spec && described && !params) {
        // Several events of a spec may start with the same topics.
        const isAnother = spec.events.some((other) => eventParams(body, other, spec) !== undefined);
        if (!isAnother) onMisfit(wish.subscription.trigger.name, this.sequence);
        continue;
      }
      const value = payload?.value ?? plainValue(body.data);
      payload ??= {
        id: partId(idOf(this.sequence, transaction, slot), part),
        type: event.type === 0 ? "system" : "contract",
        stage,
        contractId,
        topics,
        value,
        token: readMovement(contractId, topics, value),
        operation: operation === undefined ? undefined : view.operation(operation),
        transaction: view.transaction,
        ledger: this.#link,
      };
      this.#add(wish, transaction - 1, (slot + 1.5) * PER_OPERATION + part, params ? { ...payload, params } : payload);
    }
  }
}
