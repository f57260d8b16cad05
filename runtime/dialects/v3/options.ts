import { SluiceError } from "../../model/errors.js";
import type { Chain, Project } from "../../model/project.js";
import { type Fields, isCallback, readOptions, readWildcard, show } from "../../model/values.js";
import { readFields } from "../core/field-options.js";
import { CONTRACT_ADDRESSES, readFilters } from "../core/filters.js";
import { findTarget, type Target } from "../core/subscribe.js";
import { contractKeys } from "./contexts.js";

export const EVENT_OPTIONS = ["contract", "event", "wildcard", "where", "fields"];

/** What the options of `onEvent` or `contractRegister` ask of a chain. Undefined where the handler is off. */
export function readTarget(options: Fields, project: Project, chain: Chain): Target | undefined {
  const wildcard = readWildcard(options.wildcard);
  const fields = readFields(options.fields);
  const target = findTarget(project, chain, options.contract, options.event);
  if (target === undefined) return undefined;
  const { name, subscription } = target;

  const where = computeWhere(options.where, project, chain, subscription.contract);
  if (where === false) return undefined;
  const { params, block } = readOptions(where === true ? {} : where, `"where" of ${name}`, ["params", "block"]);
  const filters = readFilters(params, subscription.trigger);
  const fromBlock = Math.max(readFromBlock(block) ?? subscription.fromBlock, chain.startBlock);
  return { name, subscription: { ...subscription, wildcard, filters, fromBlock, fields } };
}

export function computeWhere(where: unknown, project: Project, { id }: Chain, own: string): unknown {
  if (!isCallback(where)) return where;
  const contracts = [...contractKeys(project)].map(([key, contract]) => {
    const addresses = (): string[] => {
      if (contract === own) return [CONTRACT_ADDRESSES];
      throw new SluiceError(`"where" of a ${own} event can use the addresses of ${own} only, not of ${contract}.`, {
        hint: `For the addresses in the config, use indexer.chains[chain.id].${key}.addresses.`,
      });
    };
    return [key, Object.defineProperty({}, "addresses", { get: addresses })];
  });
  const result = where({ chain: { ...Object.fromEntries(contracts), id } });
  if (result !== undefined) return result;
  throw new SluiceError(`The "where" function returned nothing for chain ${id}.`, {
    hint: "Return true to match every event, or false to match none.",
  });
}

export function readFromBlock(block: unknown): number | undefined {
  const { number } = readOptions(block, '"where.block"', ["number"]);
  const { _gte } = readOptions(number, '"where.block.number"', ["_gte"]);
  if (_gte === undefined || (typeof _gte === "number" && Number.isSafeInteger(_gte) && _gte >= 0)) return _gte;
  throw new SluiceError(`"where.block.number._gte" must be a block number, not ${show(_gte)}.`);
}
