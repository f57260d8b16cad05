import type { Handler, Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { EvmBlockPayload } from "../../model/evm-calls.js";
import type { Item } from "../../model/item.js";
import type { Chain } from "../../model/project.js";
import { type Callback, type Fields, show } from "../../model/values.js";
import { callWith } from "./context.js";
import type { AsyncContext } from "./entity-operations.js";
import { readFields } from "./field-options.js";

export type BlockHandlerOptions = {
  readonly name: string;
  readonly chain: Chain;
  /** As the user wrote it, and the keys under which the dialect has its three numbers. */
  readonly range: Fields;
  readonly keys: readonly [first: string, last: string, interval: string];
  /** Has the `HEADER_OPTIONS`. */
  readonly options: Fields;
  readonly callback: Callback;
  readonly Context: new (scope: Scope, item: Item) => AsyncContext;
  readonly blockOf: (item: Item) => object;
};

/** With either, the handler gets the block's header. */
export const HEADER_OPTIONS = ["intervalSeconds", "fields"];

export function readBlockHandlerName(name: unknown): string {
  if (typeof name === "string" && name !== "") return name;
  throw new SluiceError(`A block handler needs a "name", not ${show(name)}.`);
}

export function blockHandler(given: BlockHandlerOptions): Handler {
  const { name, chain, range, keys, options, callback, Context } = given;
  const read = (key: string, least: number, from = range): number | undefined => {
    const value = from[key];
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
  const [seconds, fields] = [read("intervalSeconds", 1, options), readFields(options.fields, ["block"])];
  if (seconds !== undefined && range[keys[2]] !== undefined) {
    throw new SluiceError(`The block handler ${name} has both "${keys[2]}" and "intervalSeconds". Keep one.`);
  }
  const needsHeader = seconds !== undefined || fields !== undefined;
  if (needsHeader && chain.source.kind !== "evm") {
    throw new SluiceError(`The block handler ${name} asks for a header, and chain ${chain.id} is not an EVM chain.`, {
      hint: `Return false for it from "where", and use indexer.${chain.source.ecosystem} there.`,
    });
  }
  const heights = { name, firstBlock, lastBlock, interval };
  const trigger = needsHeader
    ? ({ kind: "evm-block", ...heights, seconds, fields: fields ?? { block: [], transaction: [] } } as const)
    : ({ kind: "block", ...heights } as const);
  const blockOf = needsHeader
    ? (item: Item): object => ({ ...(item.payload as EvmBlockPayload).block, ...given.blockOf(item) })
    : given.blockOf;
  return {
    name,
    subscription: { contract: "", trigger, wildcard: true, fromBlock: chain.startBlock },
    preload: (item, scope) => callback({ block: blockOf(item), context: new Context(scope, item) }),
    handle(item, scope) {
      const context = new Context(scope, item);
      return callWith(context, callback, { block: blockOf(item), context });
    },
  };
}
