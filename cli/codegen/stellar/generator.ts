import { HEADER, quote, union } from "../../../runtime/dialects/codegen/output.js";
import { specOf, type StellarChain, type StellarSettings } from "../../../runtime/sources/stellar/settings.js";
import {
  isFilterable,
  type NamedType,
  type Spec,
  type SpecField,
  type SpecType,
} from "../../../runtime/sources/stellar/spec/spec.js";
import type { EcosystemGenerator } from "../ecosystems.js";

const OWN = "$envio.internal.stellar";

/** The types of one contract's spec. Its named types are members of `Types[contract]`, so no name needs escaping. */
class SpecPrinter {
  readonly #contract: string;
  readonly #spec: Spec;

  constructor(contract: string, spec: Spec) {
    this.#contract = contract;
    this.#spec = spec;
  }

  namedTypes(): string {
    return block(
      this.#spec.types.map((type) => `${quote(type.name)}: ${this.#named(type)}`),
      1,
    );
  }

  contract(): string {
    const { events, functions } = this.#spec;
    const eventLines = events.map(({ name, topics, data }) => {
      const where = topics
        .filter(isFilterable)
        .map((field) => `readonly ${quote(field.name)}?: ${OWN}.OneOrMany<${this.#type(field.type)}>;`);
      return `${quote(name)}: { params: ${this.#fields([...topics, ...data])}; where: { ${where.join(" ")} } }`;
    });
    const functionLines = functions.map(({ name, inputs }) => `${quote(name)}: ${this.#fields(inputs)}`);
    const names = union(functions.map(({ name }) => quote(name)));
    return block(
      [`events: ${block(eventLines, 2)}`, `functions: ${block(functionLines, 2)}`, `functionName: ${names}`],
      1,
    );
  }

  #fields(fields: readonly SpecField[]): string {
    return `{ ${fields.map(({ name, type }) => `readonly ${quote(name)}: ${this.#type(type)};`).join(" ")} }`;
  }

  #tuple(members: readonly SpecType[]): string {
    return `readonly [${members.map((member) => this.#type(member)).join(", ")}]`;
  }

  #named(type: NamedType): string {
    switch (type.kind) {
      case "struct":
        return this.#fields(type.fields);
      case "alias":
        return this.#type(type.type);
      case "enum":
        return union(type.cases.map(({ name }) => quote(name)));
      case "union":
        return union(
          type.cases.map(
            ({ name, members }) => `{ readonly tag: ${quote(name)}; readonly values: ${this.#tuple(members)} }`,
          ),
        );
    }
  }

  #type(type: SpecType): string {
    switch (type.kind) {
      case "val":
        return `${OWN}.Value`;
      case "error":
        return `${OWN}.SorobanError`;
      case "bool":
        return "boolean";
      case "void":
        return "null";
      case "u32":
      case "i32":
        return "number";
      case "bytes":
      case "string":
      case "symbol":
      case "address":
        return "string";
      case "option":
        return `${this.#type(type.of)} | undefined`;
      case "vec":
        return `ReadonlyArray<${this.#type(type.of)}>`;
      case "map":
        return `ReadonlyArray<${this.#tuple([type.key, type.value])}>`;
      case "tuple":
        return this.#tuple(type.members);
      case "result":
        return `{ readonly ok: ${this.#type(type.ok)} } | { readonly error: ${OWN}.SorobanError }`;
      case "named": {
        const isDescribed = this.#spec.types.some(({ name }) => name === type.name);
        return isDescribed ? `Types[${quote(this.#contract)}][${quote(type.name)}]` : `${OWN}.Value`;
      }
      default:
        return "bigint";
    }
  }
}

function block(members: readonly string[], depth = 0): string {
  const indent = "  ".repeat(depth);
  return members.length === 0 ? "{}" : `{\n${members.map((member) => `${indent}  ${member};\n`).join("")}${indent}}`;
}

/** A contract that is on several chains is typed from the first that gives it a spec. */
function contractsOf(chains: readonly StellarChain[]): Map<string, Spec | undefined> {
  const specs = new Map<string, Spec | undefined>();
  for (const { contracts, source } of chains) {
    for (const { contract } of contracts) specs.set(contract, specs.get(contract) ?? specOf(source.own, contract));
  }
  return specs;
}

export const generator: EcosystemGenerator<StellarSettings> = {
  types(chains) {
    const printers = [...contractsOf(chains)].map(
      ([name, spec]) => [quote(name), spec && new SpecPrinter(name, spec)] as const,
    );
    const types = printers.flatMap(([name, printer]) => (printer ? `${name}: ${printer.namedTypes()}` : []));
    const contracts = printers.map(
      ([name, printer]) => `${name}: ${printer?.contract() ?? "{ events: {}; functions: {}; functionName: string }"}`,
    );
    return `${HEADER}
import type * as $envio from "envio";

export type Types = ${block(types)};

export type Contracts = ${block(contracts)};

export type Api = ${OWN}.Api<Contracts>;
export type Simulated = ${OWN}.Simulated<Contracts>;
`;
  },

  stub(chains) {
    const ofContracts = [...contractsOf(chains)].flatMap(([contract, spec]) => {
      const events = spec?.events.length ? spec.events.map(({ name }) => name) : [undefined];
      return events.map((event) => {
        const options = `contract: ${quote(contract)}${event === undefined ? "" : `, event: ${quote(event)}`}`;
        return `indexer.stellar.onEvent({ ${options} }, async ({ event, context }) => {
  // Read and write entities through the context.
  context.log.debug(event.id, ${event === undefined ? "{ topics: event.topics, value: event.value }" : "event.params"});
});`;
      });
    });
    const ofPayments = `indexer.stellar.onOperation({ type: "payment" }, async ({ operation, context }) => {
  // Read and write entities through the context.
  context.log.debug(operation.id, { from: operation.from, to: operation.to, amount: operation.amount });
});`;
    return ofContracts.length > 0 ? ofContracts : [ofPayments];
  },
};
