import type { AbiEvent } from "abitype";
import type { BlockField, TransactionField } from "../../../runtime/model/evm-fields.js";
import type { EntityLabels, EvmEvent, FieldSelection } from "../../../runtime/model/evm.js";
import type { AbiFile } from "../abi/abi-file.js";
import { checkEvent, describeEvent } from "../abi/check-event.js";
import { parseSignature } from "../abi/parse-signature.js";
import { isIdentifier, upperFirst } from "../names.js";
import { suggest } from "../suggest.js";
import type { ConfigContext } from "./config-context.js";
import type { ConfigNode } from "./config-node.js";
import { listOf, locate, type ContractConfig, type EventConfig, type Located } from "./config-shape.js";

export type EventContext = ConfigContext & {
  /** Undefined where the schema could not be read. */
  readonly entityNames: readonly string[] | undefined;
  /** What every event gets without asking. */
  readonly impliedFields: readonly TransactionField[];
};

export function readEvents(
  contract: Located<ContractConfig>,
  file: AbiFile | undefined,
  context: EventContext,
): EvmEvent[] {
  const events = new Map<string, Located<EvmEvent>>();
  for (const { entry, node } of locate(contract.entry.events, contract.node.get("events"))) {
    // The oldest configs name the event under `name`, which later became its alias.
    const source = node.get(entry.event === undefined && entry.name !== undefined ? "name" : "event");
    const abi = findEvent({ entry: entry.event ?? entry.name, node: source }, contract, file, context);
    const labels = readLabels({ entry, node }, context);
    if (abi === undefined) continue;

    const name = (entry.event === undefined ? undefined : entry.name) ?? abi.name;
    if (!isIdentifier(name)) {
      const alias = node.get("name");
      alias.error(`${alias.quoted} cannot be an event's name.`, "Use letters, digits and _, and start with a letter.");
    }
    const paramNames = abi.inputs.map((input, index) => context.rules.propertyName(input.name || `_${index}`));
    if (new Set(paramNames).size < paramNames.length) {
      source.error(`Two parameters of ${source.quoted} have the same name.`, "Write its signature with other names.");
    }
    const fields = selectFields(entry, context);
    const event: EvmEvent = { kind: "evm-event", name, abi, paramNames, tuples: context.rules.tuples, fields, labels };
    const earlier = events.get(upperFirst(name));
    if (earlier) {
      const hint = 'Remove one, or give this one a "name" of its own for handlers to use.';
      source.error(`This contract already has an event of this name, on line ${earlier.node.place.line}.`, hint);
    } else {
      events.set(upperFirst(name), { entry: event, node });
    }
  }
  return [...events.values()].map(({ entry }) => entry);
}

function findEvent(
  { entry: text, node }: Located<string | undefined>,
  contract: Located<ContractConfig>,
  file: AbiFile | undefined,
  { problems }: EventContext,
): AbiEvent | undefined {
  if (text === undefined) {
    node.error("event is missing.", "It must be an event's signature, or its name in the ABI.");
    return undefined;
  }
  if (/[()]/.test(text)) {
    if (!node.interpolated) return problems.attempt(() => checkEvent(parseSignature(text)), node.place);
    try {
      return checkEvent(parseSignature(text));
    } catch {
      node.error(`${node.quoted} is not the signature of an event that can be indexed.`, "Check the variable's value.");
      return undefined;
    }
  }
  if (file === undefined) {
    if (contract.entry.abi_file_path === undefined && !contract.node.get("abi_file_path").faulty) {
      const hint = "Add abi_file_path, or write the whole signature: Transfer(address indexed from, uint256 value)";
      node.error(`Event ${node.quoted} is only a name, and the contract has no ABI to look it up in.`, hint);
    }
    return undefined;
  }
  const matches = file.eventsNamed(text);
  if (matches === undefined) {
    const hint = suggest(node.written, file.eventNames, "It has") ?? "It has no events at all. Is it a proxy's ABI?";
    node.error(`${file.name} has no event ${node.quoted}.`, hint);
    return undefined;
  }
  const [first] = matches;
  if (first && new Set(matches.map(describeEvent)).size > 1) {
    node.warn(`${file.name} has several events ${node.quoted}, and the first is used. To choose, write a signature.`);
  }
  return first;
}

export function selectFields(
  event: Pick<EventConfig, "field_selection">,
  { config, rules, impliedFields }: EventContext,
): FieldSelection {
  const inherits = event.field_selection === undefined || rules.mergesFieldSelections;
  const selections = [inherits ? config.field_selection : undefined, event.field_selection];
  const block = selections
    .flatMap((selection) => selection?.block_fields ?? [])
    .filter((field): field is BlockField => field !== "number" && field !== "timestamp" && field !== "hash");
  const transaction = [...impliedFields, ...selections.flatMap((selection) => selection?.transaction_fields ?? [])];
  return { block: [...new Set(block)], transaction: [...new Set(transaction)] };
}

function readLabels(event: Located<EventConfig>, { entityNames }: EventContext): EntityLabels[] {
  return locate(event.entry.requiredEntities, event.node.get("requiredEntities")).map(({ entry, node }) => {
    const entity = entityNames?.find((name) => upperFirst(name) === upperFirst(entry.name));
    if (entityNames && entity === undefined) {
      const name = node.get("name");
      name.error(`The schema has no entity ${name.quoted}.`, suggest(name.written, entityNames, "It has"));
    }
    for (const key of ["labels", "arrayLabels"] as const) {
      for (const label of locate(entry[key], node.get(key))) checkLabel(label.entry, label.node);
    }
    return { entity: entity ?? entry.name, labels: listOf(entry.labels), arrayLabels: listOf(entry.arrayLabels) };
  });
}

function checkLabel(label: string, node: ConfigNode): void {
  if (!isIdentifier(label) || ["get", "set", "load", "insert", "update", "delete", "deleteUnsafe"].includes(label)) {
    node.error(`${node.quoted} cannot be a label.`, "Use an identifier that is not a method of the entity already.");
  }
}
