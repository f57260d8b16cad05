import { SluiceError } from "../../../runtime/model/errors.js";
import type { AbiEntry, EvmEvent } from "../../../runtime/model/evm.js";
import { parseJson } from "../../../runtime/sources/rpc/json.js";
import { checkInkMetadata } from "../../../runtime/sources/substrate/contracts/ink-abi.js";
import type { ContractSettings } from "../../../runtime/sources/substrate/settings.js";
import { readAbiFile } from "../abi/abi-file.js";
import { checkEvent, describeEvent } from "../abi/check-event.js";
import type { Located } from "../config/config-shape.js";
import type { EcosystemContext } from "../ecosystem.js";
import { readTextFile, sizeLimits } from "../files.js";

type Entry = {
  readonly name: string;
  readonly ink_metadata?: string | undefined;
  readonly abi_file_path?: string | undefined;
};

/** Undefined after a mistake, which it reports. */
export function readContract(
  { entry, node }: Located<Entry>,
  { problems, fileOf }: EcosystemContext,
): ContractSettings | undefined {
  const { name, ink_metadata: inkPath, abi_file_path: abiPath } = entry;
  const written = inkPath ?? abiPath;
  if (written === undefined || (inkPath !== undefined && abiPath !== undefined)) {
    node.error(
      `Contract ${node.get("name").quoted} needs either ink_metadata or abi_file_path.`,
      "The first is for ink!, the second for EVM.",
    );
    return undefined;
  }
  const at = node.get(inkPath === undefined ? "abi_file_path" : "ink_metadata");
  return problems.attempt((): ContractSettings | undefined => {
    const text = readTextFile(fileOf(written), at.written, sizeLimits.abi);
    if (inkPath !== undefined) {
      const json = parseJson(text);
      if (json === undefined) throw new SluiceError(`${at.written} is not valid JSON.`);
      return { kind: "ink", name, metadata: checkInkMetadata(json, at.written) };
    }
    const entries = readAbiFile(text, at.written, problems)?.entries;
    return entries && { kind: "evm", name, events: itemsOf(entries, "event"), functions: itemsOf(entries, "function") };
  }, at.place);
}

/** The first of a name goes by that name, and any other by its signature. One that cannot be decoded is left out. */
function itemsOf(entries: readonly AbiEntry[], type: "event" | "function"): EvmEvent[] {
  const items = new Map<string, EvmEvent>();
  for (const entry of entries.filter((one) => one.type === type)) {
    try {
      const abi = checkEvent(entry);
      const first = items.get(abi.name);
      if (first !== undefined && describeEvent(first.abi) === describeEvent(abi)) continue;
      const name = first === undefined ? abi.name : describeEvent(abi);
      const paramNames = abi.inputs.map((input, i, all) =>
        input.name && all.findIndex((other) => other.name === input.name) === i ? input.name : `_${i}`,
      );
      const fields = { block: [], transaction: [] };
      items.set(name, { kind: "evm-event", name, abi, paramNames, tuples: "object", fields, labels: [] });
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
    }
  }
  return [...items.values()];
}
