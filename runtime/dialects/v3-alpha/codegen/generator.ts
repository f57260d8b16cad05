import { capitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import { adapterTypes } from "../../codegen/adapter-paths.js";
import {
  contractOutline,
  eventType,
  generatedPackage,
  MODEL,
  type PackageExport,
} from "../../codegen/generated-package.js";
import type { Generator, Stub } from "../../codegen/generator.js";
import { schemaExports } from "../../codegen/model-types.js";
import { access, type Export, quote } from "../../codegen/output.js";
import { contractName, SHARED_FIELD_TYPES } from "../../v2/codegen/generator.js";
import { generator as v3, STYLE, v3Model } from "../../v3/codegen/generator.js";
import { hasContractExports, hasDottedQueries } from "../releases.js";

const API = adapterTypes("v3-alpha");
const V2 = adapterTypes("v2");

function contextType({ dialect }: Project): string {
  const base = hasDottedQueries(dialect) ? `${V2}.HandlerContext<${MODEL}>` : "$envio.EvmOnEventContext";
  return hasContractExports(dialect) ? `${API}.HandlerContext<${MODEL}, ${base}>` : base;
}

function eventExports(contract: Contract, trigger: Trigger, context: string): Export[] {
  const event = eventType(contract, trigger);
  const types = {
    event: `${API}.Event<${MODEL}, ${event}>`,
    eventLog: `${API}.Event<${MODEL}, ${event}>`,
    eventArgs: `${event}["params"]`,
    block: `${event}["block"]`,
    transaction: `${event}["transaction"]`,
    handler: `${API}.Callback<${MODEL}, ${event}, ${context}>`,
    handlerArgs: `${API}.Args<${MODEL}, ${event}, ${context}>`,
    contractRegister: `${API}.Callback<${MODEL}, ${event}, ${API}.RegisterContext<${MODEL}>>`,
    eventFilter: `${event}["filter"]`,
    eventFilters: `${API}.EventFilters<${MODEL}, ${event}>`,
  };
  const prefix = `${contractName(contract)}_${capitalize(trigger.name)}`;
  return Object.entries(types).map(([suffix, type]) => ({ name: `${prefix}_${suffix}`, type }));
}

/** What the alphas had until they took v3's way of registering. */
function contractExports(project: Project): PackageExport[] {
  const context = contextType(project);
  return [
    ...project.contracts.flatMap((contract) => [
      {
        name: contractName(contract),
        value: `${API}.Contract<${MODEL}, ${quote(contract.name)}, ${context}>`,
        code: `api.defineContract(${contractOutline(contract)})`,
      },
      ...contract.triggers.flatMap((trigger) => eventExports(contract, trigger, context)),
    ]),
    { name: "indexer", value: `${API}.Indexer`, code: "api.indexer" },
    { name: "Indexer", type: `${API}.Indexer` },
    { name: "contractRegistrations", type: `${API}.RegisterContext<${MODEL}>` },
    {
      name: "onBlock",
      value: `${V2}.OnBlock<${MODEL}, ${context}>`,
      code: "api.onBlock",
    },
  ];
}

const fromEnvio = (name: string, ...parameters: [name: string, rest: string][]): Export => ({
  name,
  typeParameters: parameters.map((parts) => parts.join(" ")),
  type: `$envio.${name}${parameters.length === 0 ? "" : `<${parameters.map(([one]) => one).join(", ")}>`}`,
});

const V3_EXPORTS: readonly PackageExport[] = [
  { name: "indexer", value: "$envio.Indexer", code: "envio.indexer" },
  { name: "ChainId", type: "$envio.EvmChainId" },
  fromEnvio("Entity", ["Name", "extends $envio.EntityName"]),
  fromEnvio("Enum", ["Name", "extends $envio.EnumName"]),
  fromEnvio(
    "EvmEvent",
    ["C", "extends $envio.EvmContractName = $envio.EvmContractName"],
    ["E", "extends string = string"],
  ),
  ...["Indexer", "EvmChainId", "EvmOnEventContext", "EvmContractRegisterContext"].map((name) => fromEnvio(name)),
];

function packageExports(project: Project): PackageExport[] {
  const { entities, enums } = project.schema;
  const inModule = (module: string, types: readonly { name: string }[]): Export[] =>
    types.map(({ name }) => ({ name: `${module}_${capitalize(name)}_t`, type: `$model.${name}_t` }));
  return [
    ...schemaExports(project, "$model.", capitalize),
    ...(hasContractExports(project.dialect) ? contractExports(project) : []),
    ...V3_EXPORTS,
    ...["handlerContext", "HandlerContext"].map((name) => ({ name, type: contextType(project) })),
    ...SHARED_FIELD_TYPES,
    ...inModule("Entities", entities),
    ...inModule("Enums", enums),
  ];
}

function eventStub(contract: Contract, { name }: Trigger): string {
  return `${contractName(contract)}${access(name)}.handler(async ({ event, context }) => {
  // Read and write entities through the context.
  context.log.debug(${quote(`${contract.name}.${name}`)}, event.params);
});`;
}

function stub(contracts: readonly Contract[], project: Project): Stub {
  if (!hasContractExports(project.dialect)) {
    return { ...v3.stub(contracts, project), imports: { names: ["indexer"], from: "generated" } };
  }
  return {
    imports: { names: contracts.map(contractName), from: "generated" },
    statements: contracts.flatMap((contract) => contract.triggers.map((trigger) => eventStub(contract, trigger))),
  };
}

export const generator: Generator = {
  output: (project) =>
    generatedPackage(project, {
      // Only the lists of entities were readonly.
      model: v3Model(project, { ...STYLE, readonlyLists: false }),
      augmentation: { generatedTypes: [{ name: "model", type: MODEL }], exports: [] },
      exports: packageExports(project),
      aliases: ["src/Indexer.gen", "src/Handlers.gen", "src/Types", "src/Types.gen"],
    }),
  stub,
};
