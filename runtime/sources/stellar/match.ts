import type { Selects, TopicFilter, Wish } from "./settings.js";
import type { EffectHead, OperationBody, OperationHead, Transaction } from "./types/items.js";
import type { Value } from "./types/values.js";

type Names = readonly string[] | undefined;
type Party = string | undefined;

const sets = new WeakMap<readonly string[], ReadonlySet<Party>>();

/** No list allows all. A handler may follow thousands of accounts. */
export function allows(names: Names, ...candidates: Party[]): boolean {
  if (names === undefined) return true;
  let set = sets.get(names);
  if (set === undefined) sets.set(names, (set = new Set(names)));
  return candidates.some((candidate) => set.has(candidate));
}

export const hasOutcome = (wanted: boolean | "any", success: boolean): boolean =>
  wanted === "any" || wanted === success;

export function hasTopics(filter: TopicFilter, topics: readonly Value[]): boolean {
  return filter.every((alternatives, place) => {
    const topic = topics[place];
    const comparable = typeof topic === "number" ? BigInt(topic) : topic;
    return alternatives === null || alternatives.some((one) => one === comparable);
  });
}

/** Whether the subscription has begun, and the contract, if it is confined to some, is one of them by then. */
export function isDue(
  { subscription, addresses }: Wish<Selects["kind"]>,
  ledger: number,
  contractId?: string,
): boolean {
  if (ledger < subscription.fromBlock) return false;
  return subscription.wildcard || (addresses.activeFrom(contractId ?? "") ?? Infinity) <= ledger;
}

/** The accounts that an operation names. Issuers and a call's arguments do not count. */
export function partiesOf(operation: OperationHead & OperationBody): Party[] {
  const parties = [operation.source, operation.sourceMuxed?.address];
  if ("from" in operation) parties.push(operation.from);
  if ("fromMuxed" in operation) parties.push(operation.fromMuxed?.address);
  if ("to" in operation) parties.push(operation.to, operation.toMuxed?.address);
  if ("account" in operation) parties.push(operation.account);
  if ("trustor" in operation) parties.push(operation.trustor);
  if ("claimants" in operation) parties.push(...operation.claimants.map(({ account }) => account));
  if ("entry" in operation && "account" in operation.entry) parties.push(operation.entry.account);
  return parties;
}

export function involves(
  accounts: Names,
  { source, sourceMuxed, feeAccount, feeAccountMuxed }: Transaction,
  operations: readonly (OperationHead & OperationBody)[],
): boolean {
  if (allows(accounts, source, sourceMuxed?.address, feeAccount, feeAccountMuxed?.address)) return true;
  return operations.some((operation) => allows(accounts, ...partiesOf(operation)));
}

export function wantsOperation(
  selects: Wish<"operation">["selects"],
  operation: OperationHead & OperationBody,
): boolean {
  const called = operation.type === "invoke_host_function" ? operation.function : undefined;
  if (selects.function !== undefined && selects.function !== called) return false;
  return selects.accounts === undefined || allows(selects.accounts, ...partiesOf(operation));
}

export function wantsEffect(
  { types, accounts }: Wish<"effect">["selects"],
  effect: EffectHead & { type: string },
): boolean {
  return allows(types, effect.type) && allows(accounts, effect.account, effect.accountMuxed?.address);
}
