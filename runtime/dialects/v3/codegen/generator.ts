import { join } from "node:path";
import { chainsOf, ecosystemsOf } from "../../../model/ecosystem.js";
import type { EvmCall } from "../../../model/evm-calls.js";
import { blockFields, transactionFields } from "../../../model/evm-fields.js";
import { capitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import { blockType, transactionType, type TypeStyle } from "../../codegen/event-types.js";
import type { Generator, SurveyedProject } from "../../codegen/generator.js";
import { modelExports, schemaExports } from "../../codegen/model-types.js";
import {
  type Declarations,
  type Export,
  HEADER,
  isReserved,
  mergeExports,
  quote,
  union,
} from "../../codegen/output.js";
import { chainNames } from "../chain-names.js";

export const STYLE: TypeStyle = { address: "$envio.Address", readonlyLists: true };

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

export function v3Model(project: SurveyedProject, eventStyle = STYLE): Export[] {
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
  return modelExports(project, STYLE, { members, eventStyle });
}

function types(project: SurveyedProject): Declarations {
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

export const generator: Generator = {
  output: (project) => ({
    [join(project.paths.root, ".envio/types.d.ts")]: types(project),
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
