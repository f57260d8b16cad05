import { isDeepStrictEqual } from "node:util";
import type { AbiEntry, EvmEvent } from "../../../runtime/model/evm.js";
import type { Contract } from "../../../runtime/model/project.js";
import { readAbiFile, type AbiFile } from "../abi/abi-file.js";
import { checkEvent, describeEvent } from "../abi/check-event.js";
import { displayPath, readTextFile, resolvePath, sizeLimits } from "../files.js";
import { isIdentifier, upperFirst } from "../names.js";
import { suggest } from "../suggest.js";
import type { ConfigNode } from "./config-node.js";
import { contractEntries, listOf, type ContractConfig, type Located } from "./config-shape.js";
import { readCalls } from "./read-calls.js";
import { readEvents, type EventContext } from "./read-events.js";

const DEFINING_KEYS = ["events", "calls", "handler", "abi_file_path"] as const;

/** Generated code exports these beside the contracts. */
const RESERVED_NAMES = ["BigDecimal", "TestHelpers"];

/** The contracts defined at the top level or on a chain, and the paths of the ABI files that they use. */
export function readContracts(context: EventContext, root: string): { contracts: Contract[]; abis: string[] } {
  const { config, node: top, folder, problems } = context;
  const abis = new Map<string, AbiFile | undefined>();
  const loadAbi = (written: string, node: ConfigNode): AbiFile | undefined => {
    const path = resolvePath(folder, written);
    if (!abis.has(path)) {
      const name = node.interpolated ? node.written : displayPath(root, path);
      const text = problems.attempt(() => readTextFile(path, name, sizeLimits.abi), node.place);
      abis.set(path, text === undefined ? undefined : readAbiFile(text, name, problems));
    }
    return abis.get(path);
  };

  const defined = new Map<string, Located<Contract>>();
  const references: Located<string>[] = [];
  contractEntries(config, top).forEach(({ entry, node }, index) => {
    const name = node.get("name");
    const topLevel = index < listOf(config.contracts).length;
    if (!topLevel && DEFINING_KEYS.every((key) => entry[key] === undefined)) {
      if (!DEFINING_KEYS.some((key) => node.get(key).faulty)) references.push({ entry: entry.name, node: name });
      return;
    }
    const abi = entry.abi_file_path === undefined ? undefined : loadAbi(entry.abi_file_path, node.get("abi_file_path"));
    const earlier = defined.get(upperFirst(entry.name));
    const contract = readContract({ entry, node }, abi, earlier !== undefined, context);
    if (earlier === undefined) {
      defined.set(upperFirst(entry.name), { entry: contract, node: name });
    } else if (!isDeepStrictEqual(earlier.entry, { ...contract, abi: earlier.entry.abi })) {
      const hint = 'Define it once under the top-level "contracts", and give only its name and address on a chain.';
      name.error(`Contract ${name.quoted} is already defined, differently, on line ${earlier.node.place.line}.`, hint);
    }
  });

  const known = [...defined.values()].map(({ node }) => node.written);
  for (const { entry: name, node } of references) {
    if (defined.get(upperFirst(name))?.entry.name === name) continue;
    const hint = suggest(node.written, known, "Give it events here, or name one of") ?? "Give it events here.";
    node.error(`Contract ${node.quoted} is not defined.`, hint);
  }
  return { contracts: [...defined.values()].map(({ entry }) => entry), abis: [...abis.keys()] };
}

function readContract(
  contract: Located<ContractConfig>,
  abi: AbiFile | undefined,
  repeated: boolean,
  context: EventContext,
): Contract {
  const { entry, node } = contract;
  const name = node.get("name");
  if (!isIdentifier(entry.name)) {
    name.error(`${name.quoted} cannot be a contract's name.`, "Use letters, digits and _, and start with a letter.");
  } else if (RESERVED_NAMES.includes(upperFirst(entry.name))) {
    name.error(`${name.quoted} cannot be a contract's name: generated code exports it already.`, "Choose another.");
  }
  const needsHandler = context.rules.handlerFolder === undefined && context.config.handlers === undefined;
  if (!repeated && needsHandler && entry.handler === undefined) {
    node.get("handler").error(`Contract ${name.quoted} has no handler.`, "Add one, such as handler: src/handlers.ts");
  }
  if (!repeated && entry.events === undefined && entry.calls === undefined && !node.get("calls").faulty) {
    const hint = 'List them under "events", such as - event: Transfer(address indexed from, uint256 value)';
    node.get("events").error(`Contract ${name.quoted} has no events.`, hint);
  }
  const triggers = readEvents(contract, abi, context);
  const calls = readCalls(contract, abi, context);
  if (calls !== undefined && triggers.some((event) => event.name === "calls")) {
    const hint = 'Give the event a "name" of its own for handlers to use.';
    node.get("calls").error('A contract with calls cannot have an event named "calls".', hint);
  }
  return {
    name: entry.name,
    handler: entry.handler === undefined ? undefined : resolvePath(context.folder, entry.handler),
    triggers,
    calls,
    abi: wholeAbi(abi?.entries ?? [], triggers),
  };
}

function wholeAbi(entries: readonly AbiEntry[], triggers: readonly EvmEvent[]): AbiEntry[] {
  const events = new Map(triggers.map(({ abi }) => [describeEvent(abi), abi]));
  for (const entry of entries.filter(({ type }) => type === "event")) {
    try {
      events.delete(describeEvent(checkEvent(entry)));
    } catch {
      // An event that cannot be indexed is none of the triggers.
    }
  }
  return [...entries, ...events.values()];
}
