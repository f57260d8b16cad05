import { type AbiFunction, parseAbiItem } from "viem";
import { CALL_FILTER_KEYS, readCallFilters, TRANSACTION_FILTER_KEYS } from "../../../dialects/core/call-filters.js";
import type { Subscription } from "../../../model/item.js";
import { select, TRANSFER_EVENT } from "../source.fixture.js";

const fields = { block: [], transaction: [] };

/** With no addresses, it is a wildcard. */
function selectAny(addresses: string[], changes: object) {
  return select(TRANSFER_EVENT, addresses, { wildcard: addresses.length === 0, ...(changes as Subscription) });
}

export function selectCall(signature: string, { internal = false, addresses = [] as string[], where = {} } = {}) {
  const abi = parseAbiItem(`function ${signature}`) as AbiFunction;
  const paramNames = abi.inputs.map(({ name }) => name);
  const trigger = { kind: "evm-call", name: abi.name, abi, paramNames, tuples: "object", fields, internal };
  return selectAny(addresses, { trigger, filters: readCallFilters(where, CALL_FILTER_KEYS, "it") });
}

export function selectTransactions(where: unknown = {}) {
  const trigger = { kind: "evm-transaction", name: "all", fields };
  return selectAny([], { trigger, filters: readCallFilters(where, TRANSACTION_FILTER_KEYS, "it") });
}
