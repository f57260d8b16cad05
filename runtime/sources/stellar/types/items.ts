import type { EffectFields } from "./effects.js";
import type { OperationFields } from "./operations.js";
import type { Asset, Muxed, Value } from "./values.js";

export type LedgerLink = {
  readonly sequence: number;
  /** When it closed, in seconds since 1970. */
  readonly timestamp: number;
};

export type Ledger = LedgerLink & {
  readonly hash: string;
  readonly previousHash: string;
  readonly protocolVersion: number;
  /** With the failed ones. */
  readonly transactionCount: number;
  readonly baseFee: bigint;
  readonly baseReserve: bigint;
  readonly totalCoins: bigint;
  readonly feePool: bigint;
};

export type Memo =
  | { readonly type: "text" | "hash" | "return"; readonly value: string }
  | { readonly type: "id"; readonly value: bigint };

/** Of a fee bump, `hash` and the fees are the outer transaction's, and the rest is the inner one's. */
export type Transaction = {
  /** Horizon's `paging_token`. */
  readonly id: string;
  readonly hash: string;
  /** Set for a fee bump. */
  readonly innerHash: string | undefined;
  /** Its place in the ledger, from 0. */
  readonly index: number;
  readonly success: boolean;
  /** Such as `txSuccess`, `txFailed` or `txBadSeq`. */
  readonly result: string;
  readonly source: string;
  readonly sourceMuxed: Muxed | undefined;
  readonly sequence: bigint;
  readonly feeAccount: string;
  readonly feeAccountMuxed: Muxed | undefined;
  readonly maxFee: bigint;
  readonly feeCharged: bigint;
  readonly memo: Memo | undefined;
  readonly operationCount: number;
  readonly ledger: LedgerLink;
};

export type OperationType = keyof OperationFields;

export type OperationHead = {
  /** Horizon's id. */
  readonly id: string;
  /** Its place in the transaction, from 0. */
  readonly index: number;
  /** Its own source, or else its transaction's. */
  readonly source: string;
  readonly sourceMuxed: Muxed | undefined;
  /** Such as `paymentUnderfunded`. It can be a success in a transaction that failed, and then had no effect. */
  readonly result: string | undefined;
};

export type OperationBody<Type extends OperationType = OperationType> = {
  [Each in Type]: { readonly type: Each } & OperationFields[Each];
}[Type];

export type Links = { readonly transaction: Transaction; readonly ledger: LedgerLink };

export type Operation<Type extends OperationType = OperationType> = OperationHead & OperationBody<Type> & Links;

export type TransactionWithOperations = Transaction & {
  readonly operations: readonly (OperationHead & OperationBody)[];
};

export type EffectType = keyof EffectFields;

export type EffectBody<Type extends EffectType = EffectType> = {
  [Each in Type]: { readonly type: Each } & EffectFields[Each];
}[Type];

export type EffectHead = {
  /** Horizon's id. */
  readonly id: string;
  readonly account: string;
  readonly accountMuxed: Muxed | undefined;
};

export type Effect<Type extends EffectType = EffectType> = EffectHead &
  EffectBody<Type> &
  Links & { readonly operation: Operation };

/** Fees are taken before a ledger's transactions run, and refunded after. All other events come from an operation. */
export type Stage = "before_ledger" | "operation" | "after_transaction" | "after_ledger";

/** A token's event, the same in the formats before and after protocol 23. */
export type TokenMovement = {
  readonly kind: "transfer" | "mint" | "burn" | "clawback" | "fee";
  /** Undefined for a mint. */
  readonly from: string | undefined;
  /** Undefined unless it is a transfer or a mint. */
  readonly to: string | undefined;
  /** The receiver's muxed id, or the transaction's memo. */
  readonly toMuxedId: bigint | string | undefined;
  /** A fee's refund is negative. */
  readonly amount: bigint;
  /** Set only if the event comes from that asset's own contract. Any contract can name an asset in its topics. */
  readonly asset: Asset | undefined;
};

export type EventBody = {
  readonly type: "contract" | "system";
  readonly contractId: string;
  readonly topics: readonly Value[];
  readonly value: Value;
  readonly token: TokenMovement | undefined;
};

export type Event = EventBody &
  Links & {
    /** The id that RPC's `getEvents` gives it since protocol 23. */
    readonly id: string;
    readonly stage: Stage;
    readonly operation: Operation | undefined;
  };
