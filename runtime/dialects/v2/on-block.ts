import { SluiceError } from "../../model/errors.js";
import { blockHandler, readBlockHandlerName } from "../core/block-handlers.js";
import { listNames } from "../core/names.js";
import { register } from "../core/registry.js";
import { readCallback, readOptions, show } from "../core/values.js";
import { contextsOf } from "./contexts.js";

const KEYS = ["startBlock", "endBlock", "interval"] as const;

/** `onBlock` of `generated`. */
export function onBlock(written: unknown, callback: unknown): void {
  const options = readOptions(written, "The options of onBlock", ["name", "chain", ...KEYS]);
  const name = readBlockHandlerName(options.name);
  const handler = readCallback(callback, "The second argument of onBlock");
  register((project, chain) => {
    const ids = project.chains.map(({ id }) => id);
    if (!ids.some((id) => id === options.chain)) {
      throw new SluiceError(`The block handler ${name} is for chain ${show(options.chain)}, which the config lacks.`, {
        hint: listNames("It has", ids.map(String)),
      });
    }
    if (chain.id !== options.chain) return undefined;
    return blockHandler({
      name,
      chain,
      range: options,
      keys: KEYS,
      callback: handler,
      Context: contextsOf(project).HandlerContext,
      blockOf: (item) => ({ number: item.blockNumber, chainId: chain.id }),
    });
  });
}
