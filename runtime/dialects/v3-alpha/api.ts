import { bySpelling, capitalize } from "../../model/names.js";
import { readCallback, readOptions, readWildcard } from "../../model/values.js";
import { computeFilters, readFilters } from "../core/filters.js";
import { currentProject, perProject, register } from "../core/registry.js";
import { findTarget } from "../core/subscribe.js";
import type { Adapter } from "../v2/callbacks.js";
import { registerOnBlock } from "../v2/on-block.js";
import { indexer as v3Indexer } from "../v3/api.js";
import { handling, registering } from "../v3/callbacks.js";
import { describeChains, runningState } from "../v3/chains.js";
import { contextsOf } from "./contexts.js";

export * from "./types.js";

function defineEvent(contract: string, event: string): object {
  const name = `${contract}.${event}`;

  function add(written: unknown, adapt: Adapter): void {
    const options = readOptions(written, `The options of ${name}`, ["wildcard", "eventFilters"]);
    const wildcard = readWildcard(options.wildcard);
    register((project, chain) => {
      const target = findTarget(project, chain, contract, event);
      const computed = target && computeFilters(options.eventFilters, chain.id);
      if (target === undefined || computed === false) return undefined;
      const { trigger } = target.subscription;
      const filters = computed === true ? undefined : readFilters(computed, trigger);
      return { ...target, subscription: { ...target.subscription, wildcard, filters }, ...adapt(project, trigger) };
    });
  }

  return {
    handler(written: unknown, options?: unknown): void {
      const callback = readCallback(written, `The handler of ${name}`);
      add(options, (project, trigger) => handling(callback, trigger, contextsOf(project).HandlerContext));
    },
    contractRegister(written: unknown, options?: unknown): void {
      const callback = readCallback(written, `The contractRegister of ${name}`);
      add(options, (project, trigger) => registering(callback, trigger, contextsOf(project).RegisterContext));
    },
  };
}

/** The object that `generated` exports for a contract. */
export function defineContract(contract: string, events: readonly string[]): object {
  const named = events.map((event): [string, object] => [event, defineEvent(contract, event)]);
  return Object.fromEntries(bySpelling(named, capitalize));
}

export function onBlock(written: unknown, callback: unknown): void {
  registerOnBlock(written, callback, contextsOf);
}

const chainsOf = perProject((project) => describeChains(project, runningState, "isLive"));

export const indexer: object = {
  get name() {
    return v3Indexer.name;
  },
  get description() {
    return v3Indexer.description;
  },
  get chainIds() {
    return v3Indexer.chainIds;
  },
  get chains() {
    return chainsOf(currentProject("indexer.chains"));
  },
};
