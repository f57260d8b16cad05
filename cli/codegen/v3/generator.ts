import { join } from "node:path";
import { capitalize } from "../../../runtime/dialects/core/names.js";
import { chainNames } from "../../../runtime/dialects/v3/chain-names.js";
import { chainsOf, ecosystemsOf } from "../../../runtime/model/ecosystem.js";
import type { EvmCall } from "../../../runtime/model/evm-calls.js";
import { blockFields, transactionFields } from "../../../runtime/model/evm-fields.js";
import type { Contract, Project, Trigger } from "../../../runtime/model/project.js";
import { blockType, transactionType } from "../core/event-types.js";
import type { Generator } from "../core/generator.js";
import { modelExports, schemaExports } from "../core/model-types.js";
import { type Declarations, type Export, HEADER, isReserved, mergeExports, quote, union } from "../core/output.js";
import { loadEcosystemGenerator } from "../ecosystems.js";

const STYLE = { address: "$envio.Address", readonlyLists: true };

/** What "envio" exports itself, and would be shadowed. An entity of such a name is `Entity<"Address">`. */
export const ENVIO_TYPES = `Address BigDecimal Entity EntityName Enum EnumName EvmChainId EvmChainName EvmContractName
  EvmContractRegisterContext EvmContractRegisterHandler EvmContractRegisterOptions EvmEvent EvmOnEventContext
  EvmOnEventHandler EvmOnEventOptions EvmOnEventWhere GeneratedTypes GetWhereFilter Indexer Json Logger S TestHelpers
  TestIndexer
  EvmCall EvmClient EvmReadResult EvmTransaction
  BlockEvent EvmOnBlockContext EvmOnBlockHandler EvmOnBlockOptions OnBlockArgs OnBlockOptions
  Effect EffectArgs EffectCaller EffectContext EffectOptions RateLimit
  MetadataEffect MetadataEffectResult TokenMetadataJson createMetadataEffect tokenMetadata
  createEffect createTestIndexer experimental_createEffect indexer internal`.split(/\s+/);

function contractNames(project: Project, ecosystem: string): string[] {
  return [
    ...new Set(chainsOf(project, ecosystem).flatMap(({ contracts }) => contracts.map(({ contract }) => contract))),
  ];
}

export function v3Model(project: Project): Export[] {
  const members = [
    {
      name: "chainName",
      type: union(project.chains.flatMap(({ id, source }) => (source.kind === "evm" ? chainNames(id) : [])).map(quote)),
    },
    { name: "blockFields", type: blockType(Object.keys(blockFields), STYLE) },
    { name: "transactionFields", type: transactionType(Object.keys(transactionFields), STYLE) },
  ];
  const ecosystems = ecosystemsOf(project).map((name) => ({
    name,
    type: [
      { name: "api", type: `import("./${name}.js").Api` },
      { name: "simulated", type: `import("./${name}.js").Simulated` },
      { name: "contract", type: union(contractNames(project, name).map(quote)) },
    ],
  }));
  if (ecosystems.length > 0) members.push({ name: "ecosystems", type: ecosystems });
  return modelExports(project, STYLE, { members });
}

function types(project: Project): Declarations {
  const named = mergeExports(schemaExports(project, "$model.", capitalize)).filter(
    ({ name }) => !ENVIO_TYPES.includes(name) && !isReserved(name),
  );
  return {
    // The file imports itself, so that an entity called `Model` cannot hide the model within the augmentation.
    imports: { $envio: "envio", $model: "./types.js" },
    exports: v3Model(project),
    augmentation: { generatedTypes: [{ name: "model", type: "$model.Model" }], exports: named },
  };
}

function eventStub(contract: Contract, { name }: Trigger): string {
  return `indexer.onEvent({ contract: ${quote(contract.name)}, event: ${quote(name)} }, async ({ event, context }) => {
  // Read and write entities through the context.
  context.log.debug(${quote(`${contract.name}.${name}`)}, event.params);
});`;
}

function callStub(contract: Contract, { name }: EvmCall): string {
  return `indexer.onCall({ contract: ${quote(contract.name)}, call: ${quote(name)} }, async ({ call, context }) => {
  // Read and write entities through the context.
  context.log.debug(${quote(`${contract.name}.${name}`)}, call.params);
});`;
}

export const v3: Generator = {
  output: (project) => ({
    [join(project.paths.root, ".envio/types.d.ts")]: types(project),
    ...Object.fromEntries(
      ecosystemsOf(project).map((name) => [
        join(project.paths.root, `.envio/${name}.d.ts`),
        loadEcosystemGenerator(name).types(chainsOf(project, name), project),
      ]),
    ),
    [join(project.paths.root, "envio-env.d.ts")]: `${HEADER}\nimport "./.envio/types.js";\n`,
  }),
  stub: (contracts) => ({
    imports: { names: ["indexer"], from: "envio" },
    statements: contracts.flatMap((contract) => [
      ...contract.triggers.map((trigger) => eventStub(contract, trigger)),
      ...(contract.calls ?? []).map((call) => callStub(contract, call)),
    ]),
  }),
};
