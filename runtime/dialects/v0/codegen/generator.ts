import { bySpelling, capitalize } from "../../../model/names.js";
import type { Contract, Trigger } from "../../../model/project.js";
import { adapterTypes } from "../../codegen/adapter-paths.js";
import { contractOutline, type PackageExport } from "../../codegen/generated-package.js";
import type { Generator } from "../../codegen/generator.js";
import { access, quote } from "../../codegen/output.js";
import { generator as v1 } from "../../v1/codegen/generator.js";
import { contractName, eventApi, eventPrefix, loaderPackage } from "../../v1/codegen/package.js";

const API = adapterTypes("v0");

/** Each method of an event, with the name that it had until July 2023. */
function methodsOf(contract: Contract, trigger: Trigger): { method: string; oldName: string; type: string }[] {
  return Object.entries({ loader: "LoadEntities", handler: "Handler" }).map(([method, ending]) => ({
    method,
    oldName: `register${capitalize(trigger.name)}${ending}`,
    type: `${eventApi(API, contract, trigger)}[${quote(method)}]`,
  }));
}

function contractExports(contract: Contract, variable: string): PackageExport[] {
  const members = contract.triggers.flatMap((trigger): [string, string][] => [
    ...methodsOf(contract, trigger).map(({ oldName, type }): [string, string] => [
      oldName,
      `${API}.Positional<${type}>`,
    ]),
    [trigger.name, eventApi(API, contract, trigger)],
  ]);
  const flat = contract.triggers.flatMap((trigger) =>
    methodsOf(contract, trigger).flatMap(({ method, oldName, type }) =>
      [`${contractName(contract)}_${oldName}`, `${eventPrefix(contract, trigger)}_${method}`].map((name) => ({
        name,
        value: type,
        code: `${variable}.flat${access(trigger.name)}.${method}`,
      })),
    ),
  );
  const dotted = [...bySpelling(members, capitalize)].map(([name, type]) => ({ name, type }));
  return [{ name: contractName(contract), value: dotted, code: `${variable}.dotted` }, ...flat];
}

export const generator: Generator = {
  output: (project) =>
    loaderPackage(project, {
      omitsNulls: true,
      define: (contract) => `api.defineContract(${contractOutline(contract)})`,
      contractExports,
    }),
  stub: v1.stub,
};
