import { bySpelling, capitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import { adapterTypes } from "../../codegen/adapter-paths.js";
import { contractOutline, eventType, MODEL, type PackageExport } from "../../codegen/generated-package.js";
import type { Generator } from "../../codegen/generator.js";
import { access, quote } from "../../codegen/output.js";
import { isAtLeast } from "../../release.js";
import { contractName, eventApi, eventPrefix, loaderPackage } from "./package.js";

const API = adapterTypes("v1");

function eventExports(contract: Contract, trigger: Trigger, variable: string): PackageExport[] {
  const prefix = eventPrefix(contract, trigger);
  const labels = `${eventType(contract, trigger)}["labels"]`;
  return [
    ...["loader", "handler", "handlerAsync"].map((method) => ({
      name: `${prefix}_${method}`,
      value: `${eventApi(API, contract, trigger)}[${quote(method)}]`,
      code: `${variable}.flat${access(trigger.name)}.${method}`,
    })),
    { name: `${prefix}Event_handlerContextAsync`, type: `${API}.HandlerContext<${MODEL}, ${labels}, true>` },
  ];
}

function contractExports(contract: Contract, variable: string): PackageExport[] {
  const named = contract.triggers.map((trigger): [string, Trigger] => [trigger.name, trigger]);
  const events = [...bySpelling(named, capitalize)].map(([name, one]) => ({
    name,
    type: eventApi(API, contract, one),
  }));
  return [
    { name: contractName(contract), value: events, code: `${variable}.dotted` },
    ...contract.triggers.flatMap((trigger) => eventExports(contract, trigger, variable)),
  ];
}

/** Until 0.0.33, callbacks in JavaScript took `(event, context)`. */
function dottedStyle({ dialect }: Project): string {
  return isAtLeast(dialect, "0.0.33") ? "object" : "positional";
}

function eventStubs(contract: Contract, { name }: Trigger): string {
  const target = contractName(contract) + access(name);
  return `${target}.loader(({ event, context }) => {
  // Load the entities that the handler reads. A whole batch shares these queries.
});

${target}.handler(({ event, context }) => {
  // Read and write entities through the context.
  context.log.debug(${quote(`${contract.name}.${name}`)}, event.params);
});`;
}

export const generator: Generator = {
  output: (project) =>
    loaderPackage(project, {
      omitsNulls: false,
      define: (contract) => `api.defineContract(${contractOutline(contract)}, ${quote(dottedStyle(project))})`,
      contractExports,
    }),
  stub: (contracts) => ({
    imports: { names: contracts.map(contractName), from: "generated" },
    statements: contracts.flatMap((contract) => contract.triggers.map((trigger) => eventStubs(contract, trigger))),
  }),
};
