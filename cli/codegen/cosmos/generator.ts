import { HEADER, quote, union } from "../../../runtime/dialects/codegen/output.js";
import { type ProtoField, SCALARS } from "../../../runtime/sources/cosmos/protobuf/schema.js";
import type { CosmosChain, CosmosSettings } from "../../../runtime/sources/cosmos/settings.js";
import type { EcosystemGenerator } from "../ecosystems.js";
import { indexStandardTypes } from "./standard-index.js";

type Messages = ReadonlyMap<string, readonly ProtoField[]>;

const typeOf = (name: string): string => SCALARS.get(name) ?? `Messages[${quote(name)}]`;

function printField({ name, type, rule, docs }: ProtoField, messages: Messages): string {
  const printed = {
    single: typeOf(type),
    optional: `${typeOf(type)} | undefined`,
    repeated: `readonly ${typeOf(type)}[]`,
    map: `Readonly<Record<string, ${typeOf(messages.get(type)?.[1]?.type ?? "")}>>`,
  }[rule];
  const comment = docs === undefined ? "" : `    /** ${docs.replaceAll("*/", "* /").replace(/\s+/g, " ")} */\n`;
  return `${comment}    readonly ${quote(name)}: ${printed};\n`;
}

function printInterface(name: string, members: Iterable<readonly [string, string]>): string {
  return `interface ${name} {\n${[...members].map(([key, type]) => `  ${quote(key)}: ${type};\n`).join("")}}`;
}

/** Chains may define one name differently, as forks of a module do. A handler on both then meets either. */
function ownTypes(chains: readonly CosmosChain[]): Map<string, string> {
  const shapes = new Map<string, Set<string>>();
  for (const { source } of chains) {
    const messages = new Map(Object.entries(source.own.protos.messages));
    for (const [name, fields] of messages) {
      const printed = `{\n${fields.map((field) => printField(field, messages)).join("")}  }`;
      if (!name.endsWith("#entry")) shapes.set(name, (shapes.get(name) ?? new Set<string>()).add(printed));
    }
  }
  return new Map([...shapes].map(([name, all]) => [name, union([...all])]));
}

function types(chains: readonly CosmosChain[], root: string): string {
  const standard = indexStandardTypes(root);
  const messages = new Map([...standard.types, ...ownTypes(chains)]);
  const methods = new Map([
    ...standard.methods,
    ...chains.flatMap(({ source }) => Object.entries(source.own.protos.methods)),
  ]);
  // A query's messages and a module's genesis are never packed in an Any, and each type here is a case of a union.
  const asked = new Set([...methods.values()].flatMap(({ request, response }) => [request, response]));
  const packed = [...messages.keys()].filter(
    (name) =>
      !standard.types.has(name) || !(asked.has(name) || /(Request|Response|GenesisState)$|^tendermint\./.test(name)),
  );
  const contracts = new Set(chains.flatMap((chain) => chain.contracts.map(({ contract }) => quote(contract))));
  const sections = [
    `${HEADER}\nimport type { internal } from "envio";`,
    `/** Every protobuf message, by its full name. */\nexport ${printInterface("Messages", messages)}`,
    printInterface(
      "Types",
      packed.map((name) => [`/${name}`, typeOf(name)]),
    ),
    printInterface(
      "Queries",
      [...methods].map(([path, one]) => [
        path,
        `{ request: ${typeOf(one.request)}; response: ${typeOf(one.response)} }`,
      ]),
    ),
    `type Model = { types: Types; queries: Queries; contract: ${union([...contracts])} };`,
    [
      "export type Api = internal.cosmos.Api<Model>;",
      "export type Simulated = internal.cosmos.Simulated<Model>;",
      "export type Context = internal.cosmos.Context<Model>;",
      "export type Block = internal.cosmos.Block;",
      "export type Transaction = internal.cosmos.Transaction<Model>;",
      "export type Message<TypeUrl extends keyof Types> = internal.cosmos.Message<Model, TypeUrl>;",
      "export type Event = internal.cosmos.Event<Model>;",
      "export {};",
    ].join("\n"),
  ];
  return `${sections.join("\n\n")}\n`;
}

export const generator: EcosystemGenerator<CosmosSettings> = {
  types: (chains, project) => types(chains, project.paths.root),
  stub: () => [
    `indexer.cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSend" }, async ({ message, context }) => {
  // Read and write entities through the context.
  context.log.debug("MsgSend", { from: message.value.fromAddress, to: message.value.toAddress });
});`,
  ],
};
