import { MalformedData } from "../../evm/abi-reader.js";
import { type Codec, createEventDecoder, type EventDecoder } from "../../evm/event-decoder.js";
import type { DecodedBlock } from "../blocks/decoded-block.js";
import type { EventRecord } from "../blocks/event-records.js";
import { isExecuted, senderOf } from "../blocks/nested-calls.js";
import type { Decoded, EthereumTransaction, Fields, Undecoded } from "../payloads.js";
import { memberOf } from "../scale/types.js";
import type { EvmSettings } from "../settings.js";
import { type ContractDecoder, type ContractKind, type Emitted, SELECTOR_LENGTH } from "./contract-decoder.js";

const logIndexes = new WeakMap<DecodedBlock, Map<EventRecord, number>>();

const frontier: ContractKind = {
  isEmit: ({ pallet, name }) => name === "Log" && pallet.toUpperCase() === "EVM",
  emitted(record, events) {
    const [log] = Object.values(events.get(record).event.params);
    const [address, topics, data] = ["address", "topics", "data"].map((key) => memberOf(log, key));
    return { address: String(address), topics: [topics].flat().map(String), data: String(data) };
  },
  eventDetails(record, block) {
    let indexes = logIndexes.get(block);
    if (indexes === undefined) {
      const logs = block.events.records.filter(({ item }) => frontier.isEmit(item));
      logIndexes.set(block, (indexes = new Map(logs.map((log, logIndex) => [log, logIndex]))));
    }
    const { index, phase } = record;
    const transaction = transactionAfter(index, phase, block);
    const sender = transaction?.from ?? (block.extrinsicOf(phase) && senderOf(index, block.calls(phase)));
    return { sender, logIndex: indexes.get(record), transaction };
  },
  isSend: ({ pallet, name }) => pallet === "Ethereum" && name === "transact",
  sent({ args }) {
    // Early runtimes have the legacy transaction with no enum around it.
    const transaction = memberOf(args.transaction, "type") ? memberOf(args.transaction, "value") : args.transaction;
    const [action, value, input] = ["action", "value", "input"].map((key) => memberOf(transaction, key));
    // A creation has no address, and an EIP-7702 transaction has a `destination`.
    const address = memberOf(action ?? memberOf(transaction, "destination"), "value");
    return typeof address === "string" ? { address, value: BigInt(String(value)), data: String(input) } : undefined;
  },
  callDetails(extrinsicIndex, block) {
    const transaction = transactionAfter(-1, extrinsicIndex, block);
    return transaction && { transaction };
  },
};

/** A transaction's logs come just before its `Ethereum.Executed`, also where XCM runs it with no extrinsic of its own. */
function transactionAfter(eventIndex: number, phase: number, block: DecodedBlock): EthereumTransaction | undefined {
  const end = block
    .recordsOf(phase)
    .find(
      ({ index, item }) => index > eventIndex && (isExecuted(item) || (item.pallet === "EVM" && item.name !== "Log")),
    );
  if (end === undefined || !isExecuted(end.item)) return undefined;
  const [from = "", to = "", hash = ""] = Object.values(block.events.get(end).event.params).slice(0, 3).map(String);
  return { hash, from, to };
}

type Entry = { readonly name: string; readonly decoder: EventDecoder };

export class EvmDecoder implements ContractDecoder {
  readonly kind = frontier;
  readonly #events: readonly Entry[];
  readonly #functions: ReadonlyMap<string | undefined, Entry>;

  constructor({ events, functions }: EvmSettings, codec: Codec) {
    const entryOf = (item: EvmSettings["events"][number]): Entry => ({
      name: item.name,
      decoder: createEventDecoder(item, codec),
    });
    this.#events = events.map(entryOf);
    this.#functions = new Map(
      functions.map(entryOf).map((entry) => [entry.decoder.topic0?.slice(0, SELECTOR_LENGTH), entry]),
    );
  }

  event({ topics, data }: Emitted): ReturnType<ContractDecoder["event"]> {
    const entry = this.#events.find(
      ({ decoder }) => decoder.topic0 === topics[0] && decoder.topicCount === topics.length,
    );
    if (entry === undefined) return undefined;
    const params = decode(entry, topics, data);
    return params instanceof MalformedData ? { name: entry.name, fault: params.message } : { name: entry.name, params };
  }

  call(data: string): Decoded | Undecoded {
    const entry = this.#functions.get(data.slice(0, SELECTOR_LENGTH));
    const args = entry && decode(entry, [], `0x${data.slice(SELECTOR_LENGTH)}`);
    if (entry && args && !(args instanceof MalformedData)) return { isDecoded: true, callName: entry.name, args };
    return { isDecoded: false, callName: entry?.name };
  }
}

function decode({ decoder }: Entry, topics: readonly string[], data: string): Fields | MalformedData {
  try {
    return decoder.decode(topics, data);
  } catch (error) {
    if (error instanceof MalformedData) return error;
    throw error;
  }
}
