import type { Place } from "../../dialects/v3/ecosystems/ecosystem-api.js";
import { READS, simulatedReads } from "../../dialects/v3/ecosystems/substrate/chain-context.js";
import { SluiceError } from "../../model/errors.js";
import { type Callback, type Fields, isFields, readCallback, readOptions, show } from "../../model/values.js";
import { keccak } from "../../sources/substrate/plain-keccak.js";
import {
  hasAddress,
  hasBlock,
  hasName,
  paramFilterOf,
  passes,
  type Selected,
} from "../../sources/substrate/selects.js";
import type { SubstrateSettings } from "../../sources/substrate/settings.js";
import { readBlockNumber } from "../block-number.js";
import type { Simulated } from "../simulated-source.js";
import { simulatedPayload } from "./simulated-payloads.js";

const KEYS =
  "pallet contract event call instantiation params args data value address srcAddress sender outcome codeHash block extrinsic reads".split(
    " ",
  );

/** Reads a test's `simulate` list. An entry with no block number is in the block of the one before. */
export function simulate(
  written: readonly unknown[],
  place: Place<SubstrateSettings> & { readonly firstBlock: number },
): Simulated[] {
  const { chain } = place;
  let last = { number: place.firstBlock, timestamp: 0 };
  const all = written.map((value, index): Simulated => {
    const what = `Entry ${index} of "simulate"`;
    if (!isFields(value)) throw new SluiceError(`${what} must be an object, not ${show(value)}.`);
    const entry = readOptions(value, what, KEYS);
    const given = readOptions(entry.block, `"block" of ${what}`, [
      "number",
      "timestamp",
      "hash",
      "parentHash",
      "specVersion",
    ]);
    const number = readBlockNumber(given.number, `"block.number" of ${what}`) ?? last.number;
    last = { number, timestamp: readBlockNumber(given.timestamp, `"block.timestamp" of ${what}`) ?? last.timestamp };
    const hashOf = (height: number): string => `0x${Math.max(0, height).toString(16).padStart(64, "0")}`;
    const block = { hash: hashOf(number), parentHash: hashOf(number - 1), specVersion: 0, ...given, ...last };

    const {
      kind,
      pallet = "",
      name = "",
      contract = "",
      payload,
    } = simulatedPayload(entry, { ...place, block, index, what });
    simulatedReads.set(payload, readReads(entry.reads, what));
    const matches = (selected: Selected): boolean => {
      const { subscription } = selected;
      const { selects } = subscription.trigger;
      if (subscription.trigger.kind !== "ecosystem" || selects.kind !== kind || subscription.contract !== contract)
        return false;
      if (kind === "block") return hasBlock(selects, number);
      return (
        hasName(selects, { pallet, name }) &&
        hasAddress(selected, payload.srcAddress ?? payload.address ?? "", number) &&
        passes(selects, payload) &&
        paramFilterOf(selected, chain.source.own, keccak)({ blockNumber: number, payload })
      );
    };
    return {
      contract: contract || pallet || kind,
      blockNumber: number,
      timestamp: block.timestamp,
      index,
      ...(kind === "block" && { transactionIndex: Infinity }),
      payloadFor: (selected) => (matches(selected as Selected) ? payload : undefined),
    };
  });
  return all.sort((a, b) => a.blockNumber - b.blockNumber);
}

function readReads(reads: unknown, what: string): Record<string, Callback> {
  const given: Fields = readOptions(reads, `"reads" of ${what}`, READS);
  return Object.fromEntries(
    Object.entries(given).map(([name, read]) => [name, readCallback(read, `"reads.${name}" of ${what}`)]),
  );
}
