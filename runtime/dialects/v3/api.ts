import { createRequire } from "node:module";
import { SluiceError } from "../../model/errors.js";
import { readCallback, readOptions } from "../../model/values.js";
import { ECOSYSTEM_MODULES } from "../../sources/ecosystems.js";
import { blockHandler, HEADER_OPTIONS, readBlockHandlerName } from "../core/block-handlers.js";
import { currentProject, register } from "../core/registry.js";
import { handling, registering } from "./callbacks.js";
import { callMethods } from "./calls.js";
import { chainsOf, latest } from "./chains.js";
import { contextsOf } from "./contexts.js";
import type * as ecosystems from "./ecosystems/bind-api.js";
import { EVENT_OPTIONS, readTarget } from "./options.js";
import type { Indexer } from "./types.js";

function onEvent(written: unknown, callback: unknown): void {
  const options = readOptions(written, "The options of indexer.onEvent", EVENT_OPTIONS);
  const handler = readCallback(callback, "The second argument of indexer.onEvent");
  register((project, chain) => {
    const target = readTarget(options, project, chain);
    return (
      target && { ...target, ...handling(handler, target.subscription.trigger, contextsOf(project).HandlerContext) }
    );
  });
}

function contractRegister(written: unknown, callback: unknown): void {
  const options = readOptions(written, "The options of indexer.contractRegister", EVENT_OPTIONS);
  const handler = readCallback(callback, "The second argument of indexer.contractRegister");
  register((project, chain) => {
    const target = readTarget(options, project, chain);
    return (
      target && { ...target, ...registering(handler, target.subscription.trigger, contextsOf(project).RegisterContext) }
    );
  });
}

function onBlock(written: unknown, callback: unknown): void {
  const options = readOptions(written, "The options of indexer.onBlock", ["name", "where", ...HEADER_OPTIONS]);
  const name = readBlockHandlerName(options.name);
  const where = readCallback(options.where ?? (() => true), `"where" of the block handler ${name}`);
  const handler = readCallback(callback, "The second argument of indexer.onBlock");
  register((project, chain) => {
    const answer = where({ chain: Reflect.get(chainsOf(project), chain.id) });
    if (answer === false) return undefined;
    if (answer === undefined) {
      throw new SluiceError(`"where" of the block handler ${name} returned nothing for chain ${chain.id}.`, {
        hint: "Return true to match every block, or false to match none.",
      });
    }
    const { block } = readOptions(answer === true ? {} : answer, `"where" of ${name}`, ["block"]);
    const { number } = readOptions(block, '"where.block"', ["number"]);
    const keys = ["_gte", "_lte", "_every"] as const;
    const bound = blockHandler({
      name,
      chain,
      range: readOptions(number, '"where.block.number"', keys),
      keys,
      options,
      callback: handler,
      Context: contextsOf(project).HandlerContext,
      blockOf: (item) => ({ number: item.blockNumber }),
    });
    return {
      ...bound,
      handle(item, scope) {
        latest.scope = scope;
        latest.blockNumber = item.blockNumber;
        return bound.handle?.(item, scope);
      },
    };
  });
}

export const indexer: Indexer = {
  onEvent,
  contractRegister,
  onBlock,
  ...callMethods,
  get name() {
    return currentProject("indexer.name").name;
  },
  get description() {
    return currentProject("indexer.description").description;
  },
  get chainIds() {
    return currentProject("indexer.chainIds").chains.map(({ id }) => id);
  },
  get chains() {
    // Its keys are the project's chains and contracts, which only generated types know.
    return chainsOf(currentProject("indexer.chains")) as Indexer["chains"];
  },
};

for (const name of Object.keys(ECOSYSTEM_MODULES)) {
  const get = (): object =>
    (createRequire(__filename)("./ecosystems/bind-api.js") as typeof ecosystems).ecosystemApi(name);
  Object.defineProperty(indexer, name, { get });
}
