import type { BlockEvents, DecodedBlock } from "../blocks/decoded-block.js";
import type { EventRecord } from "../blocks/event-records.js";
import type { AnyCall, Decoded, Fields, Undecoded } from "../payloads.js";
import type { PalletItem } from "../scale/types.js";

type Name = Pick<PalletItem, "pallet" | "name">;

/** What a contract emitted, before it is decoded. */
export type Emitted = { readonly address: string; readonly topics: readonly string[]; readonly data: string };

/** What a contract was sent. */
export type Sent = { readonly address: string; readonly value: bigint; readonly data: string };

/** How one kind of contract shows in a block. */
export type ContractKind = {
  isEmit(event: Name): boolean;
  emitted(record: EventRecord, events: BlockEvents): Emitted;
  /** What an event's payload has beyond what all have. */
  eventDetails(record: EventRecord, block: DecodedBlock): { readonly sender: string | undefined };
  isSend(call: Name): boolean;
  sent(call: AnyCall): Sent | undefined;
  /** Undefined where the call never reached the contract's machine. */
  callDetails(extrinsicIndex: number, block: DecodedBlock): object | undefined;
};

/** One contract's interface. */
export type ContractDecoder = {
  readonly kind: ContractKind;
  /** Undefined for an event that the contract does not list. With a `fault`, it may be this one, but does not fit. */
  event(emitted: Emitted): { name: string; params: Fields } | { name: string | undefined; fault: string } | undefined;
  call(data: string): Decoded | Undecoded;
};

export const SELECTOR_LENGTH = 10;
