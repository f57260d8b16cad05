import { SluiceError } from "../../../../model/errors.js";
import type { Item } from "../../../../model/item.js";
import type { Callback } from "../../../../model/values.js";
import type { Block } from "../../../../sources/substrate/payloads.js";
import type { StateReader } from "../../../../sources/substrate/reads/state-reader.js";

export const READS = [
  "getStorage",
  "getStorageMany",
  "getEntries",
  "getEntryPage",
  "getConstant",
  "callApi",
  "rpc",
  "queryContract",
] as const;

/** By payload, the functions that a test gave for the reads of a simulated item. */
export const simulatedReads = new WeakMap<object, Readonly<Record<string, Callback>>>();

/** What `context.chain` has on a Substrate chain. */
export function chainContext(item: Item, reader: StateReader | undefined): object {
  const payload = item.payload as Block | { readonly block: Block };
  const block = "block" in payload ? payload.block : payload;
  const readOf = (name: (typeof READS)[number]): Callback => {
    if (reader !== undefined) return (...args) => Reflect.apply(reader[name], reader, [block, ...args]);
    return async (...args) => {
      const answer = simulatedReads.get(payload)?.[name];
      if (answer !== undefined) return answer(...args);
      throw new SluiceError(`The handler calls context.chain.${name}, and a simulated chain has no state.`, {
        hint: `Give the entry of "simulate" the answer: reads: { ${name}: (...args) => value }.`,
      });
    };
  };
  return Object.fromEntries(READS.map((name) => [name, readOf(name)]));
}
