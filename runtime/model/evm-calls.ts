import type { AbiParameter } from "abitype";
import type { EvmEvent, EvmEventPayload, FieldSelection } from "./evm.js";
import type { ParamFilter } from "./item.js";
import type { BlockTrigger } from "./project.js";

/** A function of a contract, as the config's `calls` lists it. */
export type EvmCall = Pick<EvmEvent, "name" | "paramNames" | "tuples" | "fields"> & {
  readonly kind: "evm-call";
  readonly abi: {
    readonly name: string;
    readonly inputs: readonly AbiParameter[];
    readonly outputs: readonly AbiParameter[];
  };
  /** Calls that other contracts make count too, so every block is traced. */
  readonly internal: boolean;
};

/** Transactions, by their subscription's filters. With a contract, only those sent to it. */
export type EvmTransactions = {
  readonly kind: "evm-transaction";
  readonly name: string;
  readonly fields: FieldSelection;
};

/** Blocks whose headers are read. With `seconds`, the first block of each period of that length since 1970. */
export type EvmBlocks = Omit<BlockTrigger, "kind"> & {
  readonly kind: "evm-block";
  readonly seconds: number | undefined;
  readonly fields: FieldSelection;
};

/** What is found in blocks and their transactions, not in logs. */
export type EvmContentTrigger = EvmCall | EvmTransactions | EvmBlocks;

/** A transaction's `Item.index`. Its calls follow it, and all come before its logs. */
export const TRANSACTION_INDEX = -(2 ** 30);
export const FIRST_CALL_INDEX = TRANSACTION_INDEX + 1;

export type EvmBlockPayload = { readonly block: EvmEventPayload["block"] };

export type EvmTransactionPayload = EvmBlockPayload & {
  readonly chainId: number;
  readonly transaction: EvmEventPayload["transaction"] & { readonly success: boolean };
};

export type EvmCallPayload = Pick<EvmEventPayload, "contractName" | "chainId" | "params" | "block" | "transaction"> & {
  readonly callName: string;
  readonly from: string;
  readonly to: string;
  readonly value: bigint;
  readonly result: unknown;
  readonly success: boolean;
  readonly callIndex: number;
  readonly depth: number;
};

/** What the filters of transactions and calls look at. Addresses and hex are in lower case. */
export type CallFacts = {
  readonly from: string;
  /** Null where it creates a contract. */
  readonly to: string | null;
  readonly input: string;
  /** Unset while it is not known, and then any filter on it passes. */
  readonly success?: boolean;
};

const SELECTOR_LENGTH = 10;

/** Null for a plain transfer. A creation's input is code, and matches no filter on functions. */
export function selectorOf({ to, input }: Pick<CallFacts, "to" | "input">): string | null | undefined {
  if (to === null) return undefined;
  return input === "0x" ? null : input.slice(0, SELECTOR_LENGTH);
}

export function passesFilters(filters: readonly ParamFilter[] | undefined, facts: CallFacts): boolean {
  const passes = ({ from, to, selector, success }: ParamFilter): boolean =>
    (from?.values.includes(facts.from) ?? true) &&
    (to?.values.includes(facts.to) ?? true) &&
    (selector?.values.includes(selectorOf(facts)) ?? true) &&
    (facts.success === undefined || (success?.values.includes(facts.success) ?? true));
  return filters?.some(passes) ?? true;
}
