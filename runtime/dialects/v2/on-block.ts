import { SluiceError } from "../../model/errors.js";
import type { Project } from "../../model/project.js";
import { blockHandler, HEADER_OPTIONS, readBlockHandlerName } from "../core/block-handlers.js";
import { listNames } from "../core/names.js";
import { register } from "../core/registry.js";
import { readCallback, readOptions, show } from "../core/values.js";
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

/** `onBlock` of `generated`. */
export function onBlock(written: unknown, callback: unknown): void {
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
      Context: contextsOf(project).HandlerContext,
      blockOf: (item) => ({ number: item.blockNumber, chainId: chain.id }),
    });
  });
}
