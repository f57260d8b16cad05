import type { Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import { listNames } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import { readCallback, readOptions, show } from "../../model/values.js";
import { blockHandler, HEADER_OPTIONS, readBlockHandlerName } from "../core/block-handlers.js";
import type { AsyncContext } from "../core/entity-operations.js";
import { register } from "../core/registry.js";
import { contextsOf } from "./contexts.js";

const KEYS = ["startBlock", "endBlock", "interval"] as const;

export function checkChain(handler: string, written: unknown, { chains }: Project): void {
  if (chains.some(({ id }) => id === written)) return;
  throw new SluiceError(`${handler} is for chain ${show(written)}, which the config lacks.`, {
    hint: listNames(
      "It has",
      chains.map(({ id }) => String(id)),
    ),
  });
}

type ContextsOf = (project: Project) => { readonly HandlerContext: new (scope: Scope) => AsyncContext };

/** `onBlock` of `generated`. */
export function onBlock(written: unknown, callback: unknown): void {
  registerOnBlock(written, callback, contextsOf);
}

/** The v3 alphas have the same call, with a context of their own. */
export function registerOnBlock(written: unknown, callback: unknown, contexts: ContextsOf): void {
  const options = readOptions(written, "The options of onBlock", ["name", "chain", ...KEYS, ...HEADER_OPTIONS]);
  const name = readBlockHandlerName(options.name);
  const handler = readCallback(callback, "The second argument of onBlock");
  register((project, chain) => {
    checkChain(`The block handler ${name}`, options.chain, project);
    if (chain.id !== options.chain) return undefined;
    return blockHandler({
      name,
      chain,
      range: options,
      keys: KEYS,
      options,
      callback: handler,
      Context: contexts(project).HandlerContext,
      blockOf: (item) => ({ number: item.blockNumber, chainId: chain.id }),
    });
  });
}
