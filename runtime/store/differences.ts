import type { EvmCall } from "../model/evm-calls.js";
import type { Trigger } from "../model/project.js";
import { type Field, type Schema, WRITE_TIMESTAMP } from "../model/schema.js";
import type { Deployment } from "./deployment.js";

/** Things by name, each with its value and its parts. Two deployments hold the same rows if their facts are equal. */
type Facts = Map<string, { readonly value?: string; readonly parts?: Facts }>;

/** A sentence for each difference that makes stored rows wrong. Indexes, descriptions and end blocks are not such. */
export function differences(stored: Deployment, wanted: Deployment): string[] {
  return compare(deploymentFacts(stored), deploymentFacts(wanted), "");
}

const MAX_SHOWN = 20;

/** Sentences as the lines of a message. */
export function bulleted(sentences: readonly string[]): string {
  const more = sentences.length - MAX_SHOWN;
  const lines = [...sentences.slice(0, MAX_SHOWN), ...(more > 0 ? [`and ${more} more`] : [])];
  return lines.map((line) => `  - ${line}`).join("\n");
}

/** Whether the same tables, columns and types serve both. */
export function sameTables(stored: Schema, wanted: Schema): boolean {
  return (
    stored.numericListsAsText === wanted.numericListsAsText &&
    stored.floatsAsNumeric === wanted.floatsAsNumeric &&
    compare(schemaFacts(stored), schemaFacts(wanted), "").length === 0
  );
}

function compare(stored: Facts, wanted: Facts, within: string): string[] {
  const removed = [...stored.keys()].filter((name) => !wanted.has(name)).map((name) => `${within}${name} is gone`);
  const changed = [...wanted].flatMap(([name, { value, parts }]) => {
    const before = stored.get(name);
    if (before === undefined) return [`${within}${name} is new`];
    if (before.value !== value) return [`${within}${name} was ${before.value} and is now ${value}`];
    return before.parts && parts ? compare(before.parts, parts, `${within}${name}: `) : [];
  });
  return [...changed, ...removed];
}

function schemaFacts({ entities, enums, history = false }: Schema): Facts {
  const facts: Facts = new Map([["save_full_history", { value: String(history) }]]);
  for (const { name, values } of enums) facts.set(`enum ${name}`, { value: values.join(" | ") });
  for (const { table, fields, chainColumn, writeTimestamp } of entities) {
    const parts: Facts = new Map(fields.map((field) => [`column ${field.column}`, { value: describeType(field) }]));
    if (chainColumn !== undefined) parts.set(`column ${chainColumn}`, { value: "the chain, in the key" });
    if (writeTimestamp) parts.set(`column ${WRITE_TIMESTAMP}`, { value: "the time of insertion" });
    facts.set(`entity ${table}`, { parts });
  }
  return facts;
}

function describeType({ type, list, nullable }: Field): string {
  const limits = type.kind === "scalar" && type.precision !== undefined ? `(${type.precision},${type.scale ?? 0})` : "";
  const element = type.kind === "enum" ? type.enum.name : `${type.scalar}${limits}`;
  return `${list ? `[${element}!]` : element}${nullable ? "" : "!"}`;
}

function deploymentFacts({ schema, contracts, chains, ordering, rawEvents }: Deployment): Facts {
  const facts = schemaFacts(schema);
  for (const { name, triggers, calls = [] } of contracts) {
    const parts: Facts = new Map(triggers.map((event) => [`event ${event.name}`, { value: describeTrigger(event) }]));
    for (const call of calls) parts.set(`call ${call.name}`, { value: describeCall(call) });
    facts.set(`contract ${name}`, { parts });
  }
  for (const chain of chains) {
    const parts: Facts = new Map([
      ["start_block", { value: String(chain.startBlock) }],
      ["ecosystem", { value: chain.ecosystem }],
      ["address_format", { value: chain.addressFormat }],
    ]);
    for (const [name, value] of Object.entries(chain.facts ?? {})) parts.set(name, { value });
    for (const { contract, addresses, startBlock = chain.startBlock } of chain.contracts) {
      const own: Facts = new Map(addresses.map((address) => [`address ${address}`, {}]));
      const start = startBlock === chain.startBlock ? "the chain's" : String(startBlock);
      parts.set(`contract ${contract}`, { parts: own.set("start_block", { value: start }) });
    }
    facts.set(`chain ${chain.id}`, { parts });
  }
  facts.set("the multichain mode", { value: chains.length > 1 ? ordering : "one chain" });
  return facts.set("raw_events", { value: String(rawEvents) });
}

type Parameter = { readonly type: string; readonly indexed?: boolean; readonly components?: readonly Parameter[] };

function describeTrigger({ abi }: Trigger | EvmCall): string {
  return abi.name + describeParameters(abi.inputs);
}

/** Only a traced call has a result. */
function describeCall(call: EvmCall): string {
  const traced = call.internal ? ` returns ${describeParameters(call.abi.outputs)}, internal too` : "";
  return describeTrigger(call) + traced;
}

function describeParameters(parameters: readonly Parameter[]): string {
  const describe = ({ type, indexed, components }: Parameter): string =>
    (components ? type.replace("tuple", describeParameters(components)) : type) + (indexed ? " indexed" : "");
  return `(${parameters.map(describe).join(", ")})`;
}
