import { findCall } from "../../dialects/core/call-targets.js";
import { formatAddress } from "../../dialects/core/configured.js";
import type { Handler } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import { type EvmBlocks, passesFilters } from "../../model/evm-calls.js";
import type { BlockRange } from "../../model/item.js";
import type { Chain, Project } from "../../model/project.js";
import { type Fields, isFields, readOptions, show } from "../../model/values.js";
import { heightsOf } from "../../sources/with-block-items.js";
import { isBlockNumber } from "../block-number.js";
import type { Simulated } from "../simulated-source.js";
import { defaultFields, defaultParams, SIMULATED, withDefaults } from "./default-values.js";

/** Where an entry of `simulate` stands, and its `block` and `transaction`. */
export type Setting = {
  readonly project: Project;
  readonly chain: Chain;
  readonly what: string;
  readonly block: Fields & { readonly number: number };
  readonly transaction: Fields;
};

const CALL_KEYS = ["contract", "call", "params", "from", "to", "value", "result", "success", "callIndex", "depth"];
const NOBODY = SIMULATED.address;

const lower = (value: unknown): string => String(value).toLowerCase();

/** An entry with a `call` is one. One that names no contract is a transaction, or only describes a block. */
export function isNoEvent(entry: unknown): entry is Fields {
  if (!isFields(entry) || "event" in entry) return false;
  return "call" in entry || (!("contract" in entry) && ("transaction" in entry || "block" in entry));
}

export function payloadsOf(entry: Fields, setting: Setting): Simulated["payloadFor"] {
  readOptions(entry, setting.what, [...("call" in entry ? CALL_KEYS : []), "block", "transaction"]);
  if ("call" in entry) return simulateCall(entry, setting);
  return "transaction" in entry ? simulateTransaction(setting) : () => undefined;
}

function simulateCall(entry: Fields, { project, chain, what, block, transaction }: Setting): Simulated["payloadFor"] {
  const { contract, call } = findCall(project, entry.contract, entry.call);
  const deployment = chain.contracts.find((deployed) => deployed.contract === contract);
  if (deployment === undefined) {
    throw new SluiceError(`The config does not list the contract ${show(contract)} on chain ${chain.id}.`);
  }
  const { contract: _contract, call: _call, params, ...given } = entry;
  const known = readOptions(params, `"params" in ${what}`, call.paramNames);
  const to = formatAddress(deployment.addresses[0] ?? NOBODY, chain);
  const own = withDefaults(
    { from: NOBODY, to, value: 0n, result: undefined, success: true, callIndex: 0, depth: 0 },
    given,
  );
  const facts = { from: lower(own.from), to: lower(own.to), input: "0x", success: own.success === true };

  return ({ subscription }) => {
    if (subscription.trigger !== call || !passesFilters(subscription.filters, facts)) return undefined;
    const defaults = defaultFields(subscription.fields ?? call.fields, SIMULATED);
    const parties = { hash: "", transactionIndex: 0, from: own.from, to: own.to };
    return {
      ...own,
      contractName: contract,
      callName: call.name,
      chainId: chain.id,
      params: withDefaults(defaultParams(call, SIMULATED), known),
      block: withDefaults(defaults.block, block),
      transaction: withDefaults({ ...defaults.transaction, ...parties }, transaction),
    };
  };
}

function simulateTransaction({ chain, block, transaction }: Setting): Simulated["payloadFor"] {
  const basics = { hash: "", transactionIndex: 0, from: NOBODY, value: 0n, input: "0x", success: true };
  const own = withDefaults({ ...basics, to: undefined, contractAddress: undefined }, transaction);
  const to = own.to == null ? null : lower(own.to);
  const facts = { from: lower(own.from), to, input: lower(own.input), success: own.success === true };

  return ({ subscription: { trigger, contract, filters }, addresses }) => {
    if (trigger.kind !== "evm-transaction" || !passesFilters(filters, facts)) return undefined;
    if (contract !== "" && (addresses.activeFrom(to ?? "") ?? Infinity) > block.number) return undefined;
    const defaults = defaultFields(trigger.fields, SIMULATED);
    return {
      chainId: chain.id,
      block: withDefaults(defaults.block, block),
      transaction: { ...defaults.transaction, ...own },
    };
  };
}

/**
 * The items of block handlers that need a header. A block has what the entries in it say of it, and otherwise the time
 * of the last block that has one. The first block with a time begins a period.
 */
export function simulateBlocks(
  written: readonly unknown[],
  handlers: readonly Handler[],
  range: BlockRange & { readonly firstBlock: number },
): Simulated[] {
  const described = new Map<number, Fields>();
  let number = range.firstBlock;
  for (const entry of written) {
    const block = isFields(entry) && isFields(entry.block) ? entry.block : {};
    if (isBlockNumber(block.number)) number = block.number;
    described.set(number, withDefaults({ ...described.get(number) }, block));
  }
  const times = [...described]
    .flatMap(([height, { timestamp }]) => (typeof timestamp === "number" ? [{ height, timestamp }] : []))
    .sort((a, b) => a.height - b.height);

  function dueFor(trigger: EvmBlocks, fromBlock: number): number[] {
    const { seconds, firstBlock, lastBlock = Infinity } = trigger;
    if (seconds === undefined) return heightsOf({ trigger, fromBlock }, range);
    const periods = times.map(({ timestamp }) => Math.floor(timestamp / seconds));
    return times
      .filter(({ height }, i) => periods[i] !== periods[i - 1] && height >= firstBlock && height <= lastBlock)
      .map(({ height }) => height);
  }

  return handlers.flatMap(({ subscription: { trigger, fromBlock } }) => {
    if (trigger.kind !== "evm-block") return [];
    return dueFor(trigger, fromBlock).map((blockNumber): Simulated => {
      const timestamp = times.findLast(({ height }) => height <= blockNumber)?.timestamp ?? 0;
      const { block: defaults } = defaultFields(trigger.fields, SIMULATED);
      const block = { ...defaults, ...described.get(blockNumber), number: blockNumber, timestamp };
      return {
        contract: "",
        blockNumber,
        timestamp,
        transactionIndex: Infinity,
        index: 0,
        payloadFor: ({ subscription }) => (subscription.trigger === trigger ? { block } : undefined),
      };
    });
  });
}
