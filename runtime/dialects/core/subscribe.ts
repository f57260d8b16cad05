import { SluiceError } from "../../model/errors.js";
import type { EvmEventPayload } from "../../model/evm.js";
import type { Item, Subscription } from "../../model/item.js";
import { capitalize, listNames } from "../../model/names.js";
import type { AnyTrigger, Chain, Contract, Project } from "../../model/project.js";
import { show } from "../../model/values.js";

/** A handler of one event with no options and no callbacks yet. */
export type Target = { readonly name: string; readonly subscription: Omit<Subscription, "id"> };

export function findNamed<Named extends { readonly name: string }>(
  all: readonly Named[],
  name: unknown,
): Named | undefined {
  return all.find((one) => one.name === name) ?? all.find((one) => capitalize(one.name) === name);
}

export function findContract({ contracts }: Project, name: unknown): Contract {
  const contract = findNamed(contracts, name);
  if (contract !== undefined) return contract;
  const names = contracts.map((one) => one.name);
  throw new SluiceError(`The config has no contract ${show(name)}.`, { hint: listNames("It has", names) });
}

/** Undefined if the contract is not on this chain. */
export function findTarget(project: Project, chain: Chain, contractName: unknown, event: unknown): Target | undefined {
  const contract = findContract(project, contractName);
  const trigger = findNamed(contract.triggers, event);
  if (trigger === undefined) {
    const names = contract.triggers.map(({ name }) => name);
    throw new SluiceError(`The config lists no event ${show(event)} for ${contract.name}.`, {
      hint: listNames("It lists", names),
    });
  }
  const deployment = chain.contracts.find((deployed) => deployed.contract === contract.name);
  if (deployment === undefined) return undefined;
  const fromBlock = deployment.startBlock ?? chain.startBlock;
  return {
    name: `${contract.name}.${trigger.name}`,
    subscription: { contract: contract.name, trigger, wildcard: false, fromBlock },
  };
}

/** The payload of an item whose trigger is an `evm-event`. */
export function payloadOf(item: Item): EvmEventPayload {
  return item.payload as EvmEventPayload;
}

export type PayloadOf = (item: Item) => EvmEventPayload;

/**
 * For a run that may be skipped or repeated. If it sorted or emptied one of the event's own lists, the rows would
 * depend on how often it ran.
 */
export function disposablePayload(trigger: AnyTrigger): PayloadOf {
  if (trigger.kind === "evm-event" && trigger.abi.inputs.some(isList)) {
    return (item) => ({ ...payloadOf(item), params: structuredClone(payloadOf(item).params) });
  }
  if (trigger.kind !== "evm-call") return payloadOf;
  const { inputs, outputs } = trigger.abi;
  return outputs.length > 1 || [...inputs, ...outputs].some(isList)
    ? (item) => structuredClone(payloadOf(item))
    : payloadOf;
}

function isList({ type }: { readonly type: string }): boolean {
  return type.endsWith("]") || type === "tuple";
}

export function hasParams(trigger: AnyTrigger): boolean {
  return trigger.kind === "evm-event" && trigger.abi.inputs.length > 0;
}
