import type { FieldSelection } from "./evm.js";
import type { AnyTrigger, Trigger } from "./project.js";

/** Both ends inclusive. */
export type BlockRange = { readonly fromBlock: number; readonly toBlock: number };

export type BlockRef = {
  readonly number: number;
  readonly hash: string;
  readonly parentHash: string;
  /** Seconds since 1970. */
  readonly timestamp: number;
};

/** What one handler asks of one chain. */
export type Subscription<Of extends AnyTrigger = Trigger> = {
  /** Unique on its chain. Items at one position are handled in the order of these ids. */
  readonly id: number;
  /** Empty for a block trigger. */
  readonly contract: string;
  readonly trigger: Of;
  /** Matches at any address, not only at the contract's. */
  readonly wildcard: boolean;
  /** An item must match one of these. Undefined matches all; an empty list matches nothing. */
  readonly filters?: readonly ParamFilter[];
  /** Nothing before this block is delivered. */
  readonly fromBlock: number;
  /** Replaces the trigger's own selection. */
  readonly fields?: FieldSelection;
};

/** By parameter name. Every parameter must match. */
export type ParamFilter = Readonly<Record<string, ParamMatch>>;

/** Matches one of the values or, with `contractAddresses`, any address that the subscription's contract has by then. */
export type ParamMatch = { readonly values: readonly unknown[]; readonly contractAddresses: boolean };

/** An event, transaction, call or block, for one subscription. Ordered by `compareItems`. */
export type Item = {
  readonly subscription: Subscription<AnyTrigger>;
  readonly blockNumber: number;
  readonly timestamp: number;
  /** The transaction's place in its block. Items that precede all transactions have -1; those that follow, Infinity. */
  readonly transactionIndex: number;
  /** Its place among the transaction's items: the log index of an event. */
  readonly index: number;
  /** What the handler sees. Its type follows from the kind of trigger, and only dialects look inside. */
  readonly payload: unknown;
};

export function compareItems(a: Item, b: Item): number {
  return (
    a.blockNumber - b.blockNumber ||
    a.transactionIndex - b.transactionIndex ||
    a.index - b.index ||
    a.subscription.id - b.subscription.id
  );
}
