import { bySpelling, capitalize } from "../../model/names.js";
import { type Fields, readCallback, readOptions, readWildcard } from "../../model/values.js";
import { computeFilters, readFilters } from "../core/filters.js";
import { refuseRepeat, register } from "../core/registry.js";
import { findTarget } from "../core/subscribe.js";
import { type Adapter, contractRegister, handlerWithLoader, plainHandler } from "./callbacks.js";
import { defineCall } from "./calls.js";

export * from "./call-types.js";
export { contractRegisterOnTransaction, onTransaction } from "./calls.js";
export { onBlock } from "./on-block.js";
export * from "./types.js";

const OPTIONS = ["wildcard", "eventFilters", "preRegisterDynamicContracts"];

function defineEvent(contract: string, event: string): object {
  const name = `${contract}.${event}`;
  const seen = new Set<string>();

  function add(kind: string, options: Fields, adapt: Adapter): void {
    refuseRepeat(seen, name, kind);
    const wildcard = readWildcard(options.wildcard);
    register((project, chain) => {
      const target = findTarget(project, chain, contract, event);
      if (target === undefined) return undefined;
      const { trigger } = target.subscription;
      const filters = readFilters(computeFilters(options.eventFilters, chain.id), trigger);
      return {
        name: target.name,
        subscription: { ...target.subscription, wildcard, filters },
        ...adapt(project, trigger),
      };
    });
  }

  return {
    handler(handler: unknown, options?: unknown): void {
      const adapter = plainHandler(readCallback(handler, `The handler of ${name}`));
      add("handler", readOptions(options, `The options of ${name}`, OPTIONS), adapter);
    },
    handlerWithLoader(written: unknown): void {
      const options = readOptions(written, `The options of ${name}`, ["loader", "handler", ...OPTIONS]);
      const loader = readCallback(options.loader, `The loader of ${name}`);
      add("handler", options, handlerWithLoader(loader, readCallback(options.handler, `The handler of ${name}`)));
    },
    contractRegister(callback: unknown, options?: unknown): void {
      const adapter = contractRegister(readCallback(callback, `The contractRegister of ${name}`));
      add("contractRegister", readOptions(options, `The options of ${name}`, OPTIONS), adapter);
    },
  };
}

/** The object that `generated` exports for a contract. */
export function defineContract(contract: string, events: readonly string[], calls: readonly string[] = []): object {
  const named = events.map((event): [string, object] => [event, defineEvent(contract, event)]);
  const members = bySpelling(named, capitalize);
  if (calls.length > 0) members.set("calls", Object.fromEntries(calls.map((one) => [one, defineCall(contract, one)])));
  return Object.fromEntries(members);
}
