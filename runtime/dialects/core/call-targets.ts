import { SluiceError } from "../../model/errors.js";
import type { EvmCall, EvmTransactions } from "../../model/evm-calls.js";
import type { FieldSelection } from "../../model/evm.js";
import type { Subscription } from "../../model/item.js";
import { listNames } from "../../model/names.js";
import type { AnyTrigger, Chain, Project } from "../../model/project.js";
import { type Callback, type Fields, show } from "../../model/values.js";
import { CALL_FILTER_KEYS, readCallFilters, TRANSACTION_FILTER_KEYS } from "./call-filters.js";
import { findContract, findNamed } from "./subscribe.js";

export type TargetOf<Of extends AnyTrigger> = {
  readonly name: string;
  readonly subscription: Omit<Subscription<Of>, "id">;
};

/** What a dialect has read of a handler's options, for one chain. */
export type Conditions = {
  /** As the user wrote them. */
  readonly filters: unknown;
  readonly fromBlock: number | undefined;
  readonly fields: FieldSelection | undefined;
};

export function findCall(project: Project, contractName: unknown, call: unknown): { contract: string; call: EvmCall } {
  const { name, calls = [] } = findContract(project, contractName);
  const found = findNamed(calls, call);
  if (found !== undefined) return { contract: name, call: found };
  const names = calls.map((one) => one.name);
  throw new SluiceError(`The config lists no call ${show(call)} for ${name}.`, { hint: listNames("It lists", names) });
}

/** Undefined if the contract is not on this chain. */
export function callTarget(
  { contract, call }: ReturnType<typeof findCall>,
  chain: Chain,
  { filters, fromBlock, fields, wildcard }: Conditions & { readonly wildcard: boolean },
): TargetOf<EvmCall> | undefined {
  const name = `${contract}.${call.name}()`;
  const asked = { trigger: call, wildcard, fields, filters: readCallFilters(filters, CALL_FILTER_KEYS, name) };
  const place = placeOf(contract, chain, fromBlock);
  return place && { name, subscription: { ...place, ...asked } };
}

/** Undefined if it is confined to a contract that is not on this chain. */
export function transactionTarget(
  { name, contract }: { readonly name: string; readonly contract: unknown },
  project: Project,
  chain: Chain,
  { filters, fromBlock, fields = { block: [], transaction: [] } }: Conditions,
): TargetOf<EvmTransactions> | undefined {
  const asked = {
    trigger: { kind: "evm-transaction", name, fields } as const,
    wildcard: contract === undefined,
    filters: readCallFilters(filters, TRANSACTION_FILTER_KEYS, name),
  };
  const place = placeOf(contract === undefined ? "" : findContract(project, contract).name, chain, fromBlock);
  return place && { name, subscription: { ...place, ...asked } };
}

function placeOf(
  contract: string,
  chain: Chain,
  fromBlock: number | undefined,
): Pick<Subscription, "contract" | "fromBlock"> | undefined {
  const deployment = chain.contracts.find((deployed) => deployed.contract === contract);
  if (chain.source.kind !== "evm" || (contract !== "" && deployment === undefined)) return undefined;
  return { contract, fromBlock: Math.max(fromBlock ?? deployment?.startBlock ?? 0, chain.startBlock) };
}

export function readTransactionHandlerName(name: unknown): string {
  if (typeof name === "string" && name !== "") return name;
  throw new SluiceError(`A transaction handler needs a "name", not ${show(name)}.`);
}

// The dialects' adapters pass any payload as `event`. These two give it the names that its handlers know.

type Args = Fields & { readonly event: object };

export function forCall(callback: Callback): Callback {
  return (args) => {
    const { event, ...rest } = args as Args;
    return callback({ call: event, ...rest });
  };
}

export function forTransaction(callback: Callback): Callback {
  return (args) => {
    const { event, ...rest } = args as Args;
    return callback({ ...event, ...rest });
  };
}
