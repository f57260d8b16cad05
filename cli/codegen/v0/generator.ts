import { bySpelling, capitalize } from "../../../runtime/dialects/core/names.js";
import type { Contract, Trigger } from "../../../runtime/model/project.js";
import { contractOutline, type PackageExport } from "../core/generated-package.js";
import type { Generator } from "../core/generator.js";
import { access, quote } from "../core/output.js";
import { v1 } from "../v1/generator.js";
import { contractName, eventApi, eventPrefix, loaderPackage } from "../v1/package.js";

const V0 = "$envio.internal.v0";

/** Each method of an event, with the name that it had until July 2023. */
function methodsOf(contract: Contract, trigger: Trigger): { method: string; oldName: string; type: string }[] {
  return Object.entries({ loader: "LoadEntities", handler: "Handler" }).map(([method, ending]) => ({
    method,
    oldName: `register${capitalize(trigger.name)}${ending}`,
    type: `${eventApi(V0, contract, trigger)}[${quote(method)}]`,
  }));
}

function contractExports(contract: Contract, variable: string): PackageExport[] {
  const members = contract.triggers.flatMap((trigger): [string, string][] => [
    ...methodsOf(contract, trigger).map(({ oldName, type }): [string, string] => [
      oldName,
      `${V0}.Positional<${type}>`,
    ]),
    [trigger.name, eventApi(V0, contract, trigger)],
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

export const v0: Generator = {
  output: (project) =>
    loaderPackage(project, {
      types: V0,
      define: (contract) => `envio.internal.v0.defineContract(${contractOutline(contract)})`,
      contractExports,
    }),
  stub: v1.stub,
};
