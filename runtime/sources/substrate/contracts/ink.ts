import type { DecodedBlock } from "../blocks/decoded-block.js";
import type { EventRecord } from "../blocks/event-records.js";
import { accountOf } from "../blocks/extrinsic-head.js";
import { senderOf } from "../blocks/nested-calls.js";
import type { Decoded, Fields, InstantiationBase, Undecoded } from "../payloads.js";
import { fromHex, isHex, ScaleError, toHex } from "../scale/cursor.js";
import type { Decoders } from "../scale/decode.js";
import type { PalletItem, StructType } from "../scale/types.js";
import { type ContractDecoder, type ContractKind, type Emitted, SELECTOR_LENGTH } from "./contract-decoder.js";
import type { InkAbi, InkEvent, InkMessage } from "./ink-abi.js";

const PALLET = "Contracts";

const ink: ContractKind = {
  isEmit: ({ pallet, name }) => pallet === PALLET && (name === "ContractEmitted" || name === "ContractExecution"),
  emitted(record, events) {
    const { event, topics } = events.get(record);
    const [address, data] = Object.values(event.params);
    return { address: String(address), topics, data: String(data) };
  },
  eventDetails: ({ index, phase }, block) => ({
    sender: block.extrinsicOf(phase) && senderOf(index, block.calls(phase)),
  }),
  isSend: ({ pallet, name }) => pallet === PALLET && (name === "call" || name === "call_old_weight"),
  sent({ args: { dest, value, data } }) {
    const address = accountOf(dest);
    return address === undefined ? undefined : { address, value: BigInt(String(value)), data: String(data) };
  },
  callDetails: () => ({}),
};

export class InkDecoder implements ContractDecoder {
  readonly kind = ink;
  readonly #abi: InkAbi;
  readonly #decoders: Decoders;

  constructor(abi: InkAbi, decoders: Decoders) {
    this.#abi = abi;
    this.#decoders = decoders;
  }

  event({ topics, data }: Emitted): ReturnType<ContractDecoder["event"]> {
    const { version, events } = this.#abi;
    const bytes = fromHex(data);
    // Before v5 the first byte says which event it is, and from v5 the first topic. Values are all in the data.
    if (version < 5) {
      const event = events[bytes[0] ?? -1];
      return event && this.#event(event, bytes.subarray(1));
    }
    const signed = events.find(({ signatureTopic }) => signatureTopic !== undefined && signatureTopic === topics[0]);
    if (signed !== undefined) return this.#event(signed, bytes);
    const fitting = events
      .filter(({ signatureTopic, indexedCount }) => signatureTopic === undefined && indexedCount === topics.length)
      .map((event) => this.#event(event, bytes))
      .filter((result) => "params" in result);
    if (fitting.length < 2) return fitting[0];
    return { name: undefined, fault: `it is anonymous, and fits ${fitting.map(({ name }) => name).join(" and ")}` };
  }

  call(data: string): Decoded | Undecoded {
    return this.#input(this.#abi.messages, data);
  }

  constructorCall(data: string | undefined): Decoded | Undecoded {
    return this.#input(this.#abi.constructors, data ?? "0x");
  }

  #event(
    { label: name, type }: InkEvent,
    bytes: Buffer,
  ): { name: string; params: Fields } | { name: string; fault: string } {
    const params = this.#decode(type, bytes);
    return params instanceof ScaleError ? { name, fault: params.message } : { name, params };
  }

  #input(messages: readonly InkMessage[], data: string): Decoded | Undecoded {
    const message = messages.find(({ selector }) => data.startsWith(selector));
    const args = message && this.#decode(message.type, Buffer.from(data.slice(SELECTOR_LENGTH), "hex"));
    if (message && args && !(args instanceof ScaleError)) return { isDecoded: true, callName: message.label, args };
    return { isDecoded: false, callName: message?.label };
  }

  #decode(type: StructType, bytes: Buffer): Fields | ScaleError {
    try {
      return this.#decoders.whole(type, bytes) as Fields;
    } catch (error) {
      if (error instanceof ScaleError) return error;
      // Anyone can send data that nests a recursive type deeper than the stack is.
      if (error instanceof RangeError) return new ScaleError("it is nested too deeply");
      throw error;
    }
  }
}

export const isInstantiated = ({ pallet, name }: PalletItem): boolean => pallet === PALLET && name === "Instantiated";

/** The event has the deployer and the address. The rest is in the deployer's call, if that is part of an extrinsic. */
export function instantiationOf(
  record: EventRecord,
  block: DecodedBlock,
): Pick<InstantiationBase, "address" | "sender" | "codeHash" | "data"> {
  const { events } = block;
  const partiesOf = (one: EventRecord): string[] => Object.values(events.get(one).event.params).map(String);
  const [sender = "", address = ""] = partiesOf(record);
  const own = block.recordsOf(record.phase).filter((one) => isInstantiated(one.item) && partiesOf(one)[0] === sender);
  const calls = (block.extrinsicOf(record.phase) ? block.calls(record.phase) : []).filter(
    ({ call, dispatch }) =>
      call.pallet === PALLET && call.name.startsWith("instantiate") && dispatch.success && dispatch.sender === sender,
  );
  const { code, codeHash, data } =
    (calls.length === own.length ? calls[own.indexOf(record)]?.call.args : undefined) ?? {};
  const hash = isHex(code) ? toHex(events.codec.hashes["blake2-256"](fromHex(code))) : codeHash;
  return { address, sender, codeHash: isHex(hash) ? hash : undefined, data: isHex(data) ? data : undefined };
}
