import { SluiceError } from "../../../../model/errors.js";
import { type Fields, readOptions, readWildcard, show, toList } from "../../../../model/values.js";
import { readInteger, readSchedule, readSuccess, SCHEDULE_OPTIONS } from "../../../../sources/handler-options.js";
import type { CallPayload } from "../../../../sources/substrate/payloads.js";
import { canonicalAddress } from "../../../../sources/substrate/scale/addresses.js";
import { isHex } from "../../../../sources/substrate/scale/cursor.js";
import { memberOf } from "../../../../sources/substrate/scale/types.js";
import type { Selects } from "../../../../sources/substrate/selects.js";
import type { SubstrateSettings } from "../../../../sources/substrate/settings.js";
import { readFilters } from "../../../core/filters.js";
import { computeWhere, readFromBlock } from "../../options.js";
import type { Method as AnyMethod, Place as AnyPlace, Wanted } from "../ecosystem-api.js";
import { findContract, hasPalletItem, requireMember } from "./names.js";

type Method = AnyMethod<SubstrateSettings, Selects>;
type Place = AnyPlace<SubstrateSettings>;
type Subscribe = (options: Fields, place: Place) => Wanted<Selects> | undefined;

function readHex(value: unknown, key: string, size: number): string {
  if (isHex(value) && value.length === 2 + 2 * size) return value.toLowerCase();
  throw new SluiceError(`"${key}" must be ${size} bytes in hex, not ${show(value)}.`);
}

/** The filters that several methods have. */
function readShared(options: Fields, { chain }: Place): Omit<Selects, "kind"> {
  const list = (key: string, read: (value: unknown) => string): string[] | undefined =>
    options[key] === undefined ? undefined : [...new Set(toList(options[key]).map(read))].sort();
  const address = (value: unknown): string => canonicalAddress(value, chain.source.own.ss58Prefix);
  return {
    signers: list("signer", address),
    senders: list("sender", address),
    selectors: list("selector", (value) => readHex(value, "selector", 4)),
    codeHashes: list("codeHash", (value) => readHex(value, "codeHash", 32)),
  };
}

function ofPallet(kind: "event" | "call" | "extrinsic"): Subscribe {
  const key = kind === "event" ? "event" : "call";
  return (options, place) => {
    const { pallet, [key]: name } = options;
    if (pallet === undefined && name !== undefined) throw new SluiceError(`"${key}" needs a "pallet" beside it.`);
    // The events that a failed extrinsic leaves, such as its fee's, did happen.
    const success = readSuccess(options.success ?? (kind === "event" ? "any" : true));
    const shared = { ...readShared(options, place), success };
    if (pallet !== undefined && !hasPalletItem(key, pallet, name, place)) return undefined;
    const names = { pallet: pallet?.toString(), name: name?.toString() };
    const title = pallet === undefined ? `every ${kind}` : `${names.pallet}.${names.name ?? "*"}`;
    return { name: title, selects: { kind, ...names, ...shared }, fromBlock: readInteger(options, "startBlock", 0) };
  };
}

function ofContract(kind: "contract-event" | "contract-call" | "instantiation"): Subscribe {
  const key = kind === "contract-event" ? "event" : "call";
  return (options, place) => {
    const { project, chain } = place;
    const contract = findContract(options.contract, project, chain);
    if (contract === undefined) return undefined;
    if (kind === "instantiation" && contract.kind !== "ink") {
      throw new SluiceError(`onInstantiate is for ink! contracts, and ${contract.name} is an EVM one.`);
    }
    const name = options[key] === undefined ? undefined : requireMember(contract, key, options[key]);
    const success = kind === "contract-call" ? readSuccess(options.success) : undefined;
    const wanted = {
      name: `${contract.name}.${name ?? (kind === "instantiation" ? kind : "*")}`,
      selects: { kind, name, ...readShared(options, place), success },
      contract: contract.name,
      wildcard: readWildcard(options.wildcard),
      fromBlock: readInteger(options, "startBlock", 0),
    };
    if (options.where === undefined) return wanted;

    const event = contract.kind === "evm" ? contract.events.find((one) => one.name === name) : undefined;
    if (event === undefined)
      throw new SluiceError(`"where" is for one event of an EVM contract, which ${wanted.name} is not.`);
    const where = computeWhere(options.where, project, chain, contract.name);
    if (where === false) return undefined;
    const { params, block } = readOptions(where === true ? {} : where, `"where" of ${wanted.name}`, [
      "params",
      "block",
    ]);
    return { ...wanted, filters: readFilters(params, event), fromBlock: readFromBlock(block) ?? wanted.fromBlock };
  };
}

/** A call of unknown outcome is for `success: "any"` alone, and any other handler logs that it went without. */
function withKnownOutcomes(subscribe: Subscribe): Subscribe {
  const withhold = (payload: unknown): string | undefined => {
    const { outcome, block, extrinsic, path } = payload as CallPayload;
    if (outcome !== "unknown") return undefined;
    const place = `block ${block.number}, extrinsic ${extrinsic.index}, path [${path.join(", ")}]`;
    return `skipped a call (${place}), as the events do not show whether it succeeded. To get it, use success: "any".`;
  };
  return (options, place) => {
    const wanted = subscribe(options, place);
    return wanted?.selects.success === undefined ? wanted : { ...wanted, withhold };
  };
}

const onEvent: Method = {
  options: ["pallet", "event", "signer", "success", "startBlock"],
  subscribe: ofPallet("event"),
  argumentsOf: (event) => ({ event }),
};

const onContractEvent: Method = {
  options: ["contract", "event", "wildcard", "sender", "signer", "where", "startBlock"],
  subscribe: ofContract("contract-event"),
  argumentsOf: (event) => ({ event }),
};

const onInstantiate: Method = {
  options: ["contract", "wildcard", "sender", "codeHash", "startBlock"],
  subscribe: ofContract("instantiation"),
  argumentsOf: (instantiation) => ({ instantiation }),
};

/** The members of `indexer.substrate`. */
export const methods: Readonly<Record<string, Method>> = withTransactionHashes({
  onEvent,
  onCall: {
    options: ["pallet", "call", "signer", "sender", "success", "startBlock"],
    subscribe: withKnownOutcomes(ofPallet("call")),
    argumentsOf: (call) => ({ call }),
  },
  onExtrinsic: {
    options: ["pallet", "call", "signer", "success", "startBlock"],
    subscribe: ofPallet("extrinsic"),
    argumentsOf: (extrinsic) => ({ extrinsic }),
  },
  onBlock: {
    options: SCHEDULE_OPTIONS,
    subscribe(options, { chain }) {
      const blocks = readSchedule(options, chain);
      return { name: "block", selects: { kind: "block", blocks }, fromBlock: blocks.first };
    },
    argumentsOf: (block) => ({ block }),
  },
  onContractEvent,
  onContractCall: {
    options: ["contract", "call", "selector", "wildcard", "sender", "signer", "success", "startBlock"],
    subscribe: withKnownOutcomes(ofContract("contract-call")),
    argumentsOf: (call) => ({ call }),
  },
  onInstantiate,
  registerOnEvent: { ...onEvent, registers: true },
  registerOnContractEvent: { ...onContractEvent, registers: true },
  registerOnInstantiate: { ...onInstantiate, registers: true },
});

/** History names the Ethereum transaction behind a change where there is one, and else the extrinsic. */
function withTransactionHashes(all: Record<string, Method>): Record<string, Method> {
  const transactionHashOf = (payload: unknown): string | undefined => {
    const owner =
      memberOf(payload, "transaction") ?? memberOf(payload, "extrinsic") ?? (memberOf(payload, "call") && payload);
    return memberOf(owner, "hash")?.toString();
  };
  return Object.fromEntries(Object.entries(all).map(([name, method]) => [name, { ...method, transactionHashOf }]));
}
