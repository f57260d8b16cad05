import { capitalize } from "../../../runtime/dialects/core/names.js";
import { hasContractExports, hasDottedQueries } from "../../../runtime/dialects/v3-alpha/releases.js";
import type { Contract, Project, Trigger } from "../../../runtime/model/project.js";
import { contractOutline, eventType, generatedPackage, MODEL, type PackageExport } from "../core/generated-package.js";
import type { Generator, Stub } from "../core/generator.js";
import { schemaExports } from "../core/model-types.js";
import { access, type Export, quote } from "../core/output.js";
import { contractName, SHARED_FIELD_TYPES } from "../v2/generator.js";
import { v3, v3Model } from "../v3/generator.js";

const ALPHA = "$envio.internal.alpha";

function contextType({ dialect }: Project): string {
  const base = hasDottedQueries(dialect) ? `$envio.internal.v2.HandlerContext<${MODEL}>` : "$envio.EvmOnEventContext";
  return hasContractExports(dialect) ? `${ALPHA}.HandlerContext<${MODEL}, ${base}>` : base;
}

function eventExports(contract: Contract, trigger: Trigger, context: string): Export[] {
  const event = eventType(contract, trigger);
  const types = {
    event: `${ALPHA}.Event<${MODEL}, ${event}>`,
    eventLog: `${ALPHA}.Event<${MODEL}, ${event}>`,
    eventArgs: `${event}["params"]`,
    block: `${event}["block"]`,
    transaction: `${event}["transaction"]`,
    handler: `${ALPHA}.Callback<${MODEL}, ${event}, ${context}>`,
    handlerArgs: `${ALPHA}.Args<${MODEL}, ${event}, ${context}>`,
    contractRegister: `${ALPHA}.Callback<${MODEL}, ${event}, ${ALPHA}.RegisterContext<${MODEL}>>`,
    eventFilter: `${event}["filter"]`,
    eventFilters: `${ALPHA}.EventFilters<${MODEL}, ${event}>`,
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
        value: `${ALPHA}.Contract<${MODEL}, ${quote(contract.name)}, ${context}>`,
        code: `envio.internal.alpha.defineContract(${contractOutline(contract)})`,
      },
      ...contract.triggers.flatMap((trigger) => eventExports(contract, trigger, context)),
    ]),
    { name: "indexer", value: `${ALPHA}.Indexer`, code: "envio.internal.alpha.indexer" },
    { name: "Indexer", type: `${ALPHA}.Indexer` },
    { name: "contractRegistrations", type: `${ALPHA}.RegisterContext<${MODEL}>` },
    {
      name: "onBlock",
      value: `$envio.internal.v2.OnBlock<${MODEL}, ${context}>`,
      code: "envio.internal.alpha.onBlock",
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

export const v3Alpha: Generator = {
  output: (project) =>
    generatedPackage(project, {
      model: v3Model(project),
      augmentation: { generatedTypes: [{ name: "model", type: MODEL }], exports: [] },
      exports: packageExports(project),
      aliases: ["src/Indexer.gen", "src/Handlers.gen", "src/Types", "src/Types.gen"],
    }),
  stub,
};
