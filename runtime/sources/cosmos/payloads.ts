// What items hold. The handler API adds the links between them.

export type Any = { readonly typeUrl: string; readonly value: Uint8Array };

export type Coin = { readonly denom: string; readonly amount: string };

export type Block = {
  readonly number: number;
  readonly hash: string;
  readonly parentHash: string;
  /** Seconds since 1970. */
  readonly timestamp: number;
  /** As in the header, to the nanosecond: `2025-12-10T01:00:36.382567237Z`. */
  readonly time: string;
  /** The chain's name for itself: `cosmoshub-4`. */
  readonly chainId: string;
  /** The proposer's consensus address, in hex. */
  readonly proposer: string;
  readonly transactionCount: number;
};

export type Decoded<TypeUrl extends string = string, Value = unknown> = {
  readonly typeUrl: TypeUrl;
  readonly isDecoded: true;
  readonly value: Value;
};

export type Undecoded = {
  readonly typeUrl: string;
  readonly isDecoded: false;
  readonly value: undefined;
  readonly raw: Uint8Array;
  /** Why it could not be decoded. */
  readonly problem: string;
};

export type Decoding = Decoded | Undecoded;

export type WasmCall = {
  /** In lower case. */
  readonly contract: string;
  /** Undefined if the call is not JSON of the usual shape, `{ "method": args }`. */
  readonly method: string | undefined;
  /** Whole numbers past 2^53 are given as text. */
  readonly args: unknown;
};

export type MessagePlace = {
  /** Its place in `transaction.messages`, where those inside a `MsgExec` follow it. */
  readonly index: number;
  /** `[2]` is the transaction's third message, and `[2, 0]` the first one inside that `MsgExec`. */
  readonly path: readonly number[];
  /** Who sent the `MsgExec` around it. */
  readonly grantee: string | undefined;
  /** Set on a `MsgExecuteContract`. */
  readonly wasm: WasmCall | undefined;
};

export type Message<Of = Decoding> = Of & MessagePlace;

export type Attribute = { readonly key: string; readonly value: string };

export type Event = {
  readonly type: string;
  /** In order. A key may repeat. */
  readonly attributes: readonly Attribute[];
  readonly phase: "begin" | "transaction" | "end";
  /** Its place among the events of its transaction, or of its phase of the block. */
  readonly index: number;
  /** The `index` of the message that emitted it. Fee events and the block's own have none. */
  readonly messageIndex: number | undefined;
};

export type Fee = {
  readonly amount: readonly Coin[];
  readonly gasLimit: bigint;
  readonly payer: string;
  readonly granter: string;
};

export type Transaction<Of = Decoding> = {
  /** In upper-case hex. */
  readonly hash: string;
  readonly index: number;
  /** If false, its messages had no effect, though it may have paid its fee. */
  readonly success: boolean;
  readonly code: number;
  readonly codespace: string;
  /** The node's account of a failure. */
  readonly error: string | undefined;
  readonly gasWanted: bigint;
  readonly gasUsed: bigint;
  /** If false, it is not in the Cosmos SDK's format: it has `raw` and its events, but no messages, fee or memo. */
  readonly isDecoded: boolean;
  readonly raw: Uint8Array | undefined;
  readonly memo: string;
  readonly fee: Fee | undefined;
  readonly messages: readonly Message<Of>[];
  readonly events: readonly Event[];
};

/** Messages and events are places in their transaction, so that the chain cache keeps that once. */
export type Payload =
  | { readonly kind: "block"; readonly block: Block }
  | { readonly kind: "block-event"; readonly block: Block; readonly event: Event }
  | { readonly kind: "transaction"; readonly block: Block; readonly transaction: Transaction }
  | {
      readonly kind: "message" | "event";
      readonly block: Block;
      readonly transaction: Transaction;
      readonly at: number;
    };

export function eventOf(payload: Payload): Event | undefined {
  if (payload.kind === "block-event") return payload.event;
  return payload.kind === "event" ? payload.transaction.events[payload.at] : undefined;
}

/** The item itself, or the message that emitted it. */
export function messageOf(payload: Payload): Message | undefined {
  if (payload.kind !== "message" && payload.kind !== "event") return undefined;
  const index = payload.kind === "message" ? payload.at : eventOf(payload)?.messageIndex;
  return index === undefined ? undefined : payload.transaction.messages[index];
}
