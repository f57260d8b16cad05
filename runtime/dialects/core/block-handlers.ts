import type { Handler, Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { Item } from "../../model/item.js";
import type { Chain } from "../../model/project.js";
import { callWith } from "./context.js";
import type { AsyncContext } from "./entity-operations.js";
import { type Callback, type Fields, show } from "./values.js";

export type BlockHandlerOptions = {
  readonly name: string;
  readonly chain: Chain;
  /** As the user wrote it, and the keys under which the dialect has its three numbers. */
  readonly range: Fields;
  readonly keys: readonly [first: string, last: string, interval: string];
  readonly callback: Callback;
  readonly Context: new (scope: Scope) => AsyncContext;
  readonly blockOf: (item: Item) => object;
};

export function readBlockHandlerName(name: unknown): string {
  if (typeof name === "string" && name !== "") return name;
  throw new SluiceError(`A block handler needs a "name", not ${show(name)}.`);
}

export function blockHandler({ name, chain, range, keys, callback, Context, blockOf }: BlockHandlerOptions): Handler {
  const read = (key: string, least: number): number | undefined => {
    const value = range[key];
    if (value === undefined || (typeof value === "number" && Number.isSafeInteger(value) && value >= least))
      return value;
    throw new SluiceError(
      `"${key}" of the block handler ${name} must be a whole number from ${least}, not ${show(value)}.`,
    );
  };
  const [firstBlock = chain.startBlock, lastBlock, interval = 1] = [
    read(keys[0], 0),
    read(keys[1], 0),
    read(keys[2], 1),
  ];
  if (lastBlock !== undefined && range[keys[0]] !== undefined && lastBlock < firstBlock) {
    throw new SluiceError(`The block handler ${name} ends at block ${lastBlock}, before it starts at ${firstBlock}.`);
  }
  const trigger = { kind: "block", name, firstBlock, lastBlock, interval } as const;
  return {
    name,
    subscription: { contract: "", trigger, wildcard: true, fromBlock: chain.startBlock },
    preload: (item, scope) => callback({ block: blockOf(item), context: new Context(scope) }),
    handle(item, scope) {
      const context = new Context(scope);
      return callWith(context, callback, { block: blockOf(item), context });
    },
  };
}
