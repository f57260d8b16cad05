import type { EvmCall } from "../../../model/evm-calls.js";
import { capitalize, uncapitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import { adapterTypes } from "../../codegen/adapter-paths.js";
import {
  contractOutline,
  eventType,
  generatedPackage,
  MODEL,
  type PackageExport,
  PLAIN_STYLE,
} from "../../codegen/generated-package.js";
import type { Generator, SurveyedProject } from "../../codegen/generator.js";
import { modelExports, schemaExports } from "../../codegen/model-types.js";
import { access, type Export, quote, toIdentifier } from "../../codegen/output.js";
import { ethersFiles } from "../../v1/codegen/ethers.js";

const API = adapterTypes("v2");

export const contractName = ({ name }: Contract): string => toIdentifier(capitalize(name));

function contractExport(contract: Contract): PackageExport {
  const parts = contract.calls ? ["Contract", "ContractCalls"] : ["Contract"];
  return {
    name: contractName(contract),
    value: parts.map((part) => `${API}.${part}<${MODEL}, ${quote(contract.name)}>`).join(" & "),
    code: `api.defineContract(${contractOutline(contract)})`,
  };
}

function eventExports(contract: Contract, trigger: Trigger): Export[] {
  const event = eventType(contract, trigger);
  const name = (suffix: string): string => `${contractName(contract)}_${capitalize(trigger.name)}_${suffix}`;
  const generic = (suffix: string, type: string): Export => ({
    name: name(suffix),
    typeParameters: ["Loaded = unknown"],
    type: `${API}.${type}<${MODEL}, ${event}, Loaded>`,
  });
  return [
    { name: name("event"), type: `${API}.Event<${event}>` },
    { name: name("eventArgs"), type: `${event}["params"]` },
    { name: name("block"), type: `${event}["block"]` },
    { name: name("transaction"), type: `${event}["transaction"]` },
    generic("handler", "Handler"),
    generic("handlerArgs", "HandlerArgs"),
    generic("loader", "Loader"),
    { name: name("loaderArgs"), type: `${API}.LoaderArgs<${MODEL}, ${event}>` },
    { name: name("contractRegister"), type: `${API}.ContractRegister<${MODEL}, ${event}>` },
    { name: name("eventFilter"), type: `${event}["filter"]` },
    { name: name("eventFilters"), type: `${API}.EventFilters<${event}>` },
  ];
}

function callExports(contract: Contract): Export[] {
  return (contract.calls ?? []).map(({ name }) => ({
    name: `${contractName(contract)}_${name}_call`,
    type: `${API}.Call<${MODEL}, ${MODEL}["calls"][${quote(contract.name)}][${quote(name)}]>`,
  }));
}

const ON_TRANSACTION: readonly PackageExport[] = ["onTransaction", "contractRegisterOnTransaction"].map((name) => ({
  name,
  value: `${API}.${capitalize(name)}<${MODEL}>`,
  code: `api.${name}`,
}));

const PROJECT_TYPES: readonly Export[] = [
  { name: "handlerContext", type: `${API}.HandlerContext<${MODEL}>` },
  { name: "loaderContext", type: `${API}.LoaderContext<${MODEL}>` },
  { name: "contractRegistrations", type: `${API}.RegisterContext<${MODEL}>` },
  { name: "chain", type: `${MODEL}["chainId"]` },
  { name: "eventLog", typeParameters: ["Params"], type: `${API}.AnyEvent<${MODEL}, Params>` },
];

const ANY_EVENT = `${API}.AnyEventModel<${MODEL}, Params>`;

/** The callbacks of any event with given parameters, for code that several events share. */
const HANDLER_TYPES: readonly Export[] = [
  ["loaderArgs", "LoaderArgs"],
  ["contractRegisterArgs", "RegisterArgs"],
  ["contractRegister", "ContractRegister"],
  ["loader", "Loader", "Loaded"],
  ["handlerArgs", "HandlerArgs", "Loaded"],
  ["handler", "Handler", "Loaded"],
].map(([name, type, ...more]) => ({
  name: `HandlerTypes_${name}`,
  typeParameters: ["Params", ...more],
  type: `${API}.${type}<${[MODEL, ANY_EVENT, ...more].join(", ")}>`,
}));

const EVENT_CONFIG: Export = {
  name: "HandlerTypes_eventConfig",
  typeParameters: ["Filters"],
  type: `Omit<${API}.Options<never>, "eventFilters"> & { readonly eventFilters?: Filters }`,
};

/** The block and transaction fields that all events have. */
export const SHARED_FIELD_TYPES: readonly Export[] = ["block", "transaction"].map((part) => ({
  name: `${capitalize(part)}_t`,
  type: `${API}.AnyEvent<${MODEL}, unknown>[${quote(part)}]`,
}));

const ON_BLOCK: PackageExport = {
  name: "onBlock",
  value: `${API}.OnBlock<${MODEL}>`,
  code: "api.onBlock",
};

/**
 * Envio 2 lets any use of an enum as a value compile, though there is no such value. Only a type that cannot be resolved
 * is as lax: even `any` refuses a bigint as an index. Loading the project warns of each such use.
 */
const UNCHECKED = "\n// @ts-expect-error: undefined at run time, and not checked, as in Envio.\n$model.$Unchecked";

function packageExports(project: SurveyedProject): PackageExport[] {
  return [
    ...project.contracts.map(contractExport),
    ...schemaExports(project, "$model.", capitalize),
    ...PROJECT_TYPES.flatMap((type) => [type, { ...type, name: capitalize(type.name) }]),
    ...project.contracts.flatMap((contract) => contract.triggers.flatMap((trigger) => eventExports(contract, trigger))),
    ...project.contracts.flatMap(callExports),
    ...HANDLER_TYPES,
    EVENT_CONFIG,
    ...SHARED_FIELD_TYPES,
    ON_BLOCK,
    ...ON_TRANSACTION,
    ...project.enumsUsedAsValues.map((name) => ({ name, value: UNCHECKED })),
    // Last, so that an entity called `Chain` does not take the name `chain`.
    ...schemaExports(project, "$model.", uncapitalize),
  ];
}

function eventStub(contract: Contract, { name }: Trigger, { dialect }: Project): string {
  const target = contractName(contract) + access(name);
  const log = `context.log.debug(${quote(`${contract.name}.${name}`)}, event.params);`;
  if (dialect.preloadHandlers) {
    return `${target}.handler(async ({ event, context }) => {
  // Read and write entities through the context.
  ${log}
});`;
  }
  return `${target}.handlerWithLoader({
  loader: async ({ event, context }) => {
    // Read the entities that the handler needs, and return them. A whole batch shares these queries.
    return {};
  },
  handler: async ({ event, context, loaderReturn }) => {
    // Write entities through the context.
    ${log}
  },
});`;
}

function callStub(contract: Contract, { name }: EvmCall): string {
  return `${contractName(contract)}.calls${access(name)}.handler(async ({ call, context }) => {
  // Read and write entities through the context.
  context.log.debug(${quote(`${contract.name}.${name}`)}, call.params);
});`;
}

export const generator: Generator = {
  output: (project) => ({
    ...generatedPackage(project, {
      model: modelExports(project, PLAIN_STYLE),
      exports: packageExports(project),
      aliases: ["src/Handlers.gen", "src/Handlers.bs", "src/Handlers.res", "src/Types", "src/Types.gen"],
    }),
    ...ethersFiles(project),
  }),
  stub: (contracts, project) => ({
    imports: { names: contracts.map(contractName), from: "generated" },
    statements: contracts.flatMap((contract) => [
      ...contract.triggers.map((one) => eventStub(contract, one, project)),
      ...(contract.calls ?? []).map((one) => callStub(contract, one)),
    ]),
  }),
};
