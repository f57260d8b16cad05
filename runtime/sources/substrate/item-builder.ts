import type { Item } from "../../model/item.js";
import type { BlockEvents, DecodedBlock } from "./blocks/decoded-block.js";
import type { EventRecord } from "./blocks/event-records.js";
import type { Dispatched } from "./blocks/nested-calls.js";
import { wrapperOf } from "./blocks/wrappers.js";
import { type ContractDecoder, SELECTOR_LENGTH } from "./contracts/contract-decoder.js";
import { InkDecoder, instantiationOf, isInstantiated } from "./contracts/ink.js";
import type { KnownRuntimes } from "./metadata/known-runtimes.js";
import type * as payloads from "./payloads.js";
import type { PalletItem } from "./scale/types.js";
import { type Filterable, hasAddress, hasBlock, hasName, passes, type Selected } from "./selects.js";

export type BuilderTools = {
  readonly known: KnownRuntimes;
  /** By the contract's name. */
  readonly contracts: ReadonlyMap<string, ContractDecoder>;
  readonly paramFilterOf: (selected: Selected) => (item: Pick<Item, "blockNumber" | "payload">) => boolean;
  readonly onUndecodable: (message: string) => void;
};

/** Before all of an extrinsic's calls and events. */
const EXTRINSIC_INDEX = -1;

/** Finds one subscription's items in blocks. */
export class ItemBuilder {
  readonly #selected: Selected;
  readonly #tools: BuilderTools;
  readonly #contract: ContractDecoder | undefined;
  readonly #passesParams: ReturnType<BuilderTools["paramFilterOf"]>;

  constructor(selected: Selected, tools: BuilderTools) {
    this.#selected = selected;
    this.#tools = tools;
    this.#contract = tools.contracts.get(selected.subscription.contract);
    this.#passesParams = tools.paramFilterOf(selected);
  }

  /** Whether the block can have items whatever its events are. */
  needsBodyAt(number: number): boolean {
    const { fromBlock, trigger } = this.#selected.subscription;
    return number >= fromBlock && (/call|extrinsic/.test(trigger.selects.kind) || hasBlock(trigger.selects, number));
  }

  /** Only a block of which this or `needsBodyAt` holds has items, so no other is fetched. */
  hasEventIn(events: BlockEvents): boolean {
    return (
      events.place.number >= this.#selected.subscription.fromBlock &&
      events.records.some((one) => this.#wants(one, events))
    );
  }

  addItems(block: DecodedBlock, items: Item[]): void {
    const { subscription } = this.#selected;
    const { selects } = subscription.trigger;
    const { number: blockNumber, timestamp } = block.block;
    if (blockNumber < subscription.fromBlock) return;
    const { chainId } = block.events.place;
    const add = (
      transactionIndex: number,
      index: number,
      payload: Filterable | payloads.BlockPayload | undefined,
    ): void => {
      if (payload === undefined || !("stateRoot" in payload || passes(selects, payload))) return;
      const item = { subscription, blockNumber, timestamp, transactionIndex, index, payload };
      if (this.#passesParams(item)) items.push(item);
    };

    const { header, extrinsics } = block.body;
    switch (selects.kind) {
      case "block": {
        if (!hasBlock(selects, blockNumber)) return;
        const { stateRoot, extrinsicsRoot } = header;
        const counts = { extrinsicCount: extrinsics.length, eventCount: block.events.records.length };
        return add(Infinity, counts.eventCount, { chainId, ...block.block, stateRoot, extrinsicsRoot, ...counts });
      }
      case "extrinsic":
        for (const index of extrinsics.keys()) {
          if (!hasName(selects, block.head(index).item)) continue;
          const payload: payloads.ExtrinsicPayload = { chainId, ...block.extrinsic(index), block: block.block };
          add(index, EXTRINSIC_INDEX, payload);
        }
        return;
      case "call":
      case "contract-call":
        for (const index of extrinsics.keys()) {
          const { item } = block.head(index);
          const calls = wrapperOf(item) || this.#isWantedCall(item) ? block.calls(index) : [];
          for (const [place, one] of calls.entries()) {
            // Between two events: just before the first that it may have emitted.
            const position = one.firstEvent - 1 + (place + 1) / (calls.length + 1);
            if (this.#isWantedCall(one.call)) add(index, position, this.#callPayload(one, index, block));
          }
        }
        return;
      default:
        for (const record of block.events.records) {
          if (this.#wants(record, block.events)) add(record.phase, record.index, this.#eventPayload(record, block));
        }
    }
  }

  #wants(record: EventRecord, events: BlockEvents): boolean {
    const { selects } = this.#selected.subscription.trigger;
    const isAt = (address: unknown): boolean => hasAddress(this.#selected, String(address), events.place.number);
    switch (selects.kind) {
      case "event":
        return hasName(selects, record.item);
      case "contract-event":
        return (
          this.#contract?.kind.isEmit(record.item) === true && isAt(this.#contract.kind.emitted(record, events).address)
        );
      case "instantiation":
        return isInstantiated(record.item) && isAt(Object.values(events.get(record).event.params)[1]);
      default:
        return false;
    }
  }

  #isWantedCall(call: Pick<PalletItem, "pallet" | "name">): boolean {
    return this.#contract?.kind.isSend(call) ?? hasName(this.#selected.subscription.trigger.selects, call);
  }

  /** A handler of all pallets has no types for their items, and so none that could be wrong. */
  #requireShape(
    kind: "event" | "call",
    { pallet, name }: Pick<PalletItem, "pallet" | "name">,
    block: DecodedBlock,
  ): void {
    const { runtime, number } = block.events.place;
    const isTyped = this.#selected.subscription.trigger.selects.pallet !== undefined;
    if (isTyped) this.#tools.known.requireShape(kind, `${pallet}.${name}`, runtime, number);
  }

  #eventPayload(
    record: EventRecord,
    block: DecodedBlock,
  ): payloads.EventPayload | payloads.ContractEventPayload | payloads.InstantiationPayload | undefined {
    const { contract: contractName, trigger, wildcard } = this.#selected.subscription;
    const { chainId, number } = block.events.place;
    const { index, item, phase } = record;
    const within = (): Pick<payloads.EventPayload, "block" | "extrinsic"> => ({
      block: block.block,
      extrinsic: block.extrinsicOf(phase),
    });
    const contract = this.#contract;
    if (contract === undefined) {
      this.#requireShape("event", item, block);
      const { event, topics } = block.events.get(record);
      return { chainId, ...event, topics, ...within() };
    }
    if (trigger.selects.kind === "instantiation" && contract instanceof InkDecoder) {
      const made = instantiationOf(record, block);
      return { chainId, contractName, index, ...made, ...contract.constructorCall(made.data), ...within() };
    }
    const emitted = contract.kind.emitted(record, block.events);
    const event = contract.event(emitted);
    if (event === undefined || (trigger.selects.name ?? event.name) !== (event.name ?? trigger.selects.name))
      return undefined;
    const srcAddress = emitted.address;
    if ("params" in event) {
      const details = contract.kind.eventDetails(record, block);
      return {
        chainId,
        contractName,
        eventName: event.name,
        srcAddress,
        index,
        params: event.params,
        ...details,
        ...within(),
      };
    }
    // To a wildcard, an ink! event that does not fit is only another contract's.
    if (wildcard && contract instanceof InkDecoder) return undefined;
    const place = `block ${number}, event ${index}, from ${srcAddress}`;
    this.#tools.onUndecodable(`skipped an event that does not fit ${trigger.name} (${place}): ${event.fault}.`);
    return undefined;
  }

  #callPayload(
    { call, dispatch }: Dispatched,
    index: number,
    block: DecodedBlock,
  ): payloads.CallPayload | payloads.ContractCallPayload | undefined {
    const { contract: contractName, trigger } = this.#selected.subscription;
    const { chainId, number } = block.events.place;
    const rest = { ...dispatch, block: block.block, extrinsic: block.extrinsic(index) };
    const contract = this.#contract;
    if (contract === undefined) {
      this.#requireShape("call", call, block);
      return { chainId, ...call, ...rest };
    }
    const sent = contract.kind.sent(call);
    if (sent === undefined || !hasAddress(this.#selected, sent.address, number)) return undefined;
    const [decoded, details] = [contract.call(sent.data), contract.kind.callDetails(index, block)];
    if (details === undefined || (trigger.selects.name ?? decoded.callName) !== decoded.callName) return undefined;
    return {
      chainId,
      contractName,
      ...sent,
      selector: sent.data.slice(0, SELECTOR_LENGTH),
      ...decoded,
      ...details,
      ...rest,
    };
  }
}
