import { formatAddress } from "../../dialects/core/configured.js";
import { findTarget } from "../../dialects/core/subscribe.js";
import { SluiceError } from "../../model/errors.js";
import type { EvmEvent } from "../../model/evm.js";
import type { ParamMatch } from "../../model/item.js";
import type { Chain, Project } from "../../model/project.js";
import { type Fields, isFields, readOptions, show } from "../../model/values.js";
import { canonicalAddress } from "../../sources/evm/address.js";
import type { AddressSet, Selected, Source } from "../../sources/source.js";
import { readBlockNumber } from "../block-number.js";
import type { Simulated } from "../simulated-source.js";
import { defaultFields, defaultParams, SIMULATED, withDefaults } from "./default-values.js";
import { isNoEvent, payloadsOf } from "./simulate-calls.js";

const KEYS = ["contract", "event", "params", "srcAddress", "logIndex", "block", "transaction"];

/** Where addresses are not checksummed, a test may make up one of any length, as it could with Envio. */
export function simulatedAddressReader({ source }: Chain): Source["canonicalAddress"] {
  if (source.kind !== "evm" || source.addressFormat !== "lowercase") return canonicalAddress;
  return (written) => (/^0x[\da-f]+$/i.test(written) ? written.toLowerCase() : canonicalAddress(written));
}

function matchesParam(
  { values, contractAddresses }: ParamMatch,
  value: unknown,
  addresses: AddressSet,
  block: number,
): boolean {
  // Filters hold hex in lower case, and other text as it was written.
  const hex = typeof value === "string" && /^0x[\da-f]*$/i.test(value) ? value.toLowerCase() : undefined;
  if (values.includes(value) || values.includes(hex)) return true;
  return contractAddresses && hex !== undefined && (addresses.activeFrom(hex) ?? Infinity) <= block;
}

function passesFilters({ subscription, addresses }: Selected, params: Fields, block: number): boolean {
  const matches = subscription.filters?.some((filter) =>
    Object.entries(filter).every(([name, match]) => matchesParam(match, params[name], addresses, block)),
  );
  return matches ?? true;
}

function readFields(value: unknown, what: string): Fields {
  if (value === undefined || isFields(value)) return value ?? {};
  throw new SluiceError(`${what} must be an object, not ${show(value)}.`);
}

function findEvent(project: Project, chain: Chain, { contract, event }: Fields): { name: string; trigger: EvmEvent } {
  const subscription = findTarget(project, chain, contract, event)?.subscription;
  if (subscription !== undefined) return { name: subscription.contract, trigger: subscription.trigger };
  throw new SluiceError(`The config does not list the contract ${show(contract)} on chain ${chain.id}.`);
}

export type SimulateOptions = {
  readonly project: Project;
  readonly chain: Chain;
  /** The block of events that name none, until one does. */
  readonly firstBlock: number;
  readonly appliesFilters: boolean;
};

/** Reads a `simulate` list. The result is in chain order, which is the list's own unless its numbers say otherwise. */
export function simulateEvents(written: readonly unknown[], options: SimulateOptions): Simulated[] {
  const { project, chain, appliesFilters } = options;
  let last = { blockNumber: options.firstBlock, index: -1 };
  const events = written.map((entry, position): Simulated => {
    const what = `simulate[${position}] of chain ${chain.id}`;
    const given = isNoEvent(entry) ? entry : readOptions(entry ?? null, what, KEYS);
    const block = readFields(given.block, `"block" in ${what}`);
    const transaction = readFields(given.transaction, `"transaction" in ${what}`);
    const blockNumber = readBlockNumber(block.number, `"block.number" in ${what}`) ?? last.blockNumber;
    const timestamp = Number(block.timestamp ?? 0);
    if (isNoEvent(entry)) {
      last = { ...last, blockNumber };
      const setting = { project, chain, what, block: { ...block, number: blockNumber }, transaction };
      return { contract: "", ...last, timestamp, payloadFor: payloadsOf(given, setting) };
    }
    const { name: contract, trigger } = findEvent(project, chain, given);
    const params = withDefaults(defaultParams(trigger, SIMULATED), readFields(given.params, `"params" in ${what}`));
    const index = readBlockNumber(given.logIndex, `"logIndex" in ${what}`) ?? last.index + 1;
    last = { blockNumber, index };
    const [firstAddress] = chain.contracts.find((deployed) => deployed.contract === contract)?.addresses ?? [];

    function payloadFor(selected: Selected): unknown {
      if (selected.subscription.trigger.kind !== "evm-event") return undefined;
      if (appliesFilters && !passesFilters(selected, params, blockNumber)) return undefined;
      const defaults = defaultFields(selected.subscription.fields ?? trigger.fields, SIMULATED);
      return {
        contractName: contract,
        eventName: trigger.name,
        chainId: chain.id,
        srcAddress:
          given.srcAddress ?? (firstAddress === undefined ? SIMULATED.address : formatAddress(firstAddress, chain)),
        logIndex: index,
        params,
        block: { ...withDefaults(defaults.block, block), number: blockNumber },
        transaction: withDefaults(defaults.transaction, transaction),
      };
    }
    return { contract, trigger: trigger.name, blockNumber, timestamp, index, payloadFor };
  });
  return events.sort((a, b) => a.blockNumber - b.blockNumber || a.index - b.index);
}
