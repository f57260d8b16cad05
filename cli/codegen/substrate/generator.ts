import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { eventModel } from "../../../runtime/dialects/codegen/event-types.js";
import { HEADER, quote, type Type } from "../../../runtime/dialects/codegen/output.js";
import { packageVersion } from "../../../runtime/model/package-version.js";
import { inkAbiOf } from "../../../runtime/sources/substrate/contracts/ink-abi.js";
import { KnownRuntimes } from "../../../runtime/sources/substrate/metadata/known-runtimes.js";
import type { Metadata } from "../../../runtime/sources/substrate/metadata/metadata.js";
import { SavedMetadata } from "../../../runtime/sources/substrate/metadata/saved-metadata.js";
import { keepsKey } from "../../../runtime/sources/substrate/reads/storage-keys.js";
import type {
  ContractSettings,
  SubstrateChain,
  SubstrateSettings,
} from "../../../runtime/sources/substrate/settings.js";
import type { EcosystemGenerator } from "../ecosystems.js";
import { hashOf, readIfThere } from "../manifest.js";
import { ModelTree } from "./model-tree.js";
import { keyOf, objectOf, tupleOf, TypePrinter } from "./type-printer.js";

const EVM_STYLE = { address: "$envio.Address", readonlyLists: true };

const EXPORTS = `export type Api = $envio.internal.substrate.Api<Model>;
export type Simulated = $envio.internal.substrate.Simulated<Model>;
export type Context = $envio.internal.substrate.Context<Model>;
export type Event<Pallet = undefined, Name = undefined> = $envio.internal.substrate.Event<Model, Pallet, Name>;
export type Call<Pallet = undefined, Name = undefined> = $envio.internal.substrate.Call<Model, Pallet, Name>;
export type ContractEvent<Contract, Name = undefined> = $envio.internal.substrate.ContractEvent<Model, Contract, Name>;
export type ContractCall<Contract, Name = undefined> = $envio.internal.substrate.ContractCall<Model, Contract, Name>;`;

export const generator: EcosystemGenerator<SubstrateSettings> = {
  types(chains, { paths }) {
    // An old chain has a hundred runtimes. Parsing them at each start is saved by a stamp of what the file was made from.
    const inputs = digestOf(chains);
    const stamped = (body: string): string => `${HEADER}\n// ${hashOf(inputs + body)}\n${body}`;
    const earlier = readIfThere(join(paths.root, ".envio/substrate.d.ts")) ?? "";
    return earlier === stamped(earlier.replace(/^.*\n.*\n/, "")) ? earlier : stamped(printTypes(chains));
  },

  stub: () => [
    `indexer.substrate.onEvent({ pallet: "System", event: "ExtrinsicFailed" }, async ({ event, context }) => {
  // Read and write entities through the context.
  context.log.debug("System.ExtrinsicFailed", event.params);
});`,
  ],
};

function digestOf(chains: readonly SubstrateChain[]): string {
  const hash = createHash("sha256").update(packageVersion());
  for (const chain of chains) {
    hash.update(JSON.stringify([chain.source.own.contracts, chain.source.own.typesBundle]));
    for (const { path } of KnownRuntimes.of(chain).files) hash.update(basename(path)).update(readFileSync(path));
  }
  return hash.digest("hex");
}

function printTypes(chains: readonly SubstrateChain[]): string {
  const [model, printer] = [new ModelTree(), new TypePrinter()];
  for (const group of ["events", "calls", "storage", "constants", "apis", "contracts"]) model.at(group);
  for (const chain of chains) {
    const { root, own } = chain.source;
    // Each is parsed anew and let go, so that only one is in memory.
    for (const { path } of KnownRuntimes.of(chain).files) {
      addRuntime(new SavedMetadata(path, { root, typesBundle: own.typesBundle }).metadata, model, printer);
    }
    for (const contract of own.contracts) addContract(contract, model.at("contracts", contract.name), printer);
  }
  const imports = 'import type * as $envio from "envio";';
  return `${[imports, EXPORTS, `export type Model = ${model.print()};`, printer.declarations.join("\n")].join("\n\n")}\n`;
}

function addRuntime({ named }: Metadata, model: ModelTree, printer: TypePrinter): void {
  for (const { pallet, name, type, docs } of named.event.values())
    model.at("events", pallet, name).add(printer.print(type), docs);
  for (const { pallet, name, type, docs } of named.call.values())
    model.at("calls", pallet, name).add(printer.print(type), docs);
  for (const [name, { type, docs }] of named.constant) model.at("constants", name).add(printer.print(type), docs);
  for (const [name, entry] of named.storage) {
    const [keys, stored] = [entry.keys.map(({ type }) => printer.print(type)), printer.print(entry.value)];
    const storedKeys = entry.keys.map(({ hasher }, i) => (keepsKey(hasher) ? String(keys[i]) : "undefined"));
    const value = entry.fallback ? stored : `${stored} | undefined`;
    const members = { keys: tupleOf(keys), value, ...(keys.length > 0 && { storedKeys: tupleOf(storedKeys), stored }) };
    model.at("storage", name).add(objectOf(Object.entries(members)), entry.docs);
  }
  for (const [name, { inputs, output, docs }] of named.api) {
    const members = { args: tupleOf(inputs.map(({ type }) => printer.print(type))), result: printer.print(output) };
    model.at("apis", name).add(objectOf(Object.entries(members)), docs);
  }
}

function addContract(contract: ContractSettings, model: ModelTree, printer: TypePrinter): void {
  model.at("kind").add(quote(contract.kind));
  const [events, calls, constructors] = [model.at("events"), model.at("calls"), model.at("constructors")];
  if (contract.kind === "evm") {
    for (const item of [...contract.events, ...contract.functions]) {
      const [params = "", filter = ""] = eventModel(item, EVM_STYLE).map(({ type }) => printMembers(type));
      const values = item.paramNames.length === 0 ? "{}" : params;
      if (contract.events.includes(item))
        events.at(item.name).add(objectOf(Object.entries({ params: values, filter })));
      else calls.at(item.name).add(objectOf([["args", values]]));
    }
    return;
  }
  const abi = inkAbiOf(contract);
  for (const { label, type, docs } of abi.events)
    events.at(label).add(objectOf([["params", printer.print(type)]]), docs);
  for (const { label, type, docs } of abi.constructors)
    constructors.at(label).add(objectOf([["args", printer.print(type)]]), docs);
  for (const { label, type, returns, docs } of abi.messages) {
    calls.at(label).add(objectOf(Object.entries({ args: printer.print(type), result: printer.print(returns) })), docs);
  }
}

function printMembers(type: Type): string {
  if (typeof type === "string") return type;
  return `{ ${type.map((one) => `readonly ${keyOf(one.name)}${one.optional ? "?" : ""}: ${printMembers(one.type)}`).join("; ")} }`;
}
