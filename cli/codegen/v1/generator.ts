import { bySpelling, capitalize, uncapitalize } from "../../../runtime/dialects/core/names.js";
import type { Contract, Project, Trigger } from "../../../runtime/model/project.js";
import type { Entity } from "../../../runtime/model/schema.js";
import {
  contractOutline,
  eventType,
  generatedPackage,
  MODEL,
  type PackageExport,
  PLAIN_STYLE,
} from "../core/generated-package.js";
import type { Generator } from "../core/generator.js";
import { fieldValue, modelExports, modelName, schemaExports } from "../core/model-types.js";
import { access, type Export, type Member, quote, toIdentifier, union } from "../core/output.js";

const V1 = "$envio.internal.v1";

const contractName = ({ name }: Contract): string => toIdentifier(`${capitalize(name)}Contract`);

function relationsOf({ name, fields }: Entity): Member {
  const relations = fields.flatMap((field): Member[] => {
    if (field.relation === undefined) return [];
    const { name, entity } = field.relation;
    const value = fieldValue(field, modelName(entity), PLAIN_STYLE);
    return [{ name, type: `{ readonly entity: ${quote(entity)}; readonly value: ${value} }` }];
  });
  return { name, type: relations };
}

function labelsOf({ labels }: Trigger): Member[] {
  const byEntity = labels.map(({ entity, labels, arrayLabels }) => ({
    name: entity,
    type: `{ readonly one: ${union(labels.map(quote))}; readonly many: ${union(arrayLabels.map(quote))} }`,
  }));
  return [{ name: "labels", type: byEntity }];
}

function eventApi(contract: Contract, trigger: Trigger): string {
  const event = eventType(contract, trigger);
  return `${V1}.EventApi<${MODEL}, ${event}["params"], ${event}["labels"]>`;
}

function eventExports(contract: Contract, trigger: Trigger, variable: string): PackageExport[] {
  const event = eventType(contract, trigger);
  const prefix = `${contractName(contract)}_${capitalize(trigger.name)}`;
  const handlerContext = `${V1}.HandlerContext<${MODEL}, ${event}["labels"]>`;
  return [
    ...["loader", "handler", "handlerAsync"].map((method) => ({
      name: `${prefix}_${method}`,
      value: `${eventApi(contract, trigger)}[${quote(method)}]`,
      code: `${variable}.flat${access(trigger.name)}.${method}`,
    })),
    { name: `${prefix}_EventLog`, type: `${V1}.EventLog<${event}["params"]>` },
    { name: `${prefix}Event_eventArgs`, type: `${event}["params"]` },
    { name: `${prefix}Event_loaderContext`, type: `${V1}.LoaderContext<${MODEL}, ${event}["labels"]>` },
    { name: `${prefix}Event_context`, type: handlerContext },
    { name: `${prefix}Event_handlerContext`, type: handlerContext },
    { name: `${prefix}Event_handlerContextAsync`, type: `${V1}.HandlerContext<${MODEL}, ${event}["labels"], true>` },
  ];
}

function contractExports(contract: Contract, position: number): PackageExport[] {
  const variable = `contract${position}`;
  const named = contract.triggers.map((trigger): [string, Trigger] => [trigger.name, trigger]);
  const events = [...bySpelling(named, capitalize)].map(([name, one]) => ({ name, type: eventApi(contract, one) }));
  return [
    { name: contractName(contract), value: events, code: `${variable}.dotted` },
    ...contract.triggers.flatMap((trigger) => eventExports(contract, trigger, variable)),
  ];
}

function entityExports({ name, description }: Entity): Export[] {
  const type = `$model.${modelName(name)}`;
  return [capitalize, uncapitalize].map((spell) => ({ name: `${spell(name)}Entity`, docs: description, type }));
}

/** Until 0.0.33, callbacks in JavaScript took `(event, context)`. */
function dottedStyle({ dialect }: Project): string {
  return Number(/^0\.0\.(\d+)/.exec(dialect.version)?.[1]) < 33 ? "positional" : "object";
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

export const v1: Generator = {
  output(project) {
    const { contracts, schema } = project;
    const members = [{ name: "relations", type: schema.entities.map(relationsOf) }];
    const define = (contract: Contract): string =>
      `envio.internal.v1.defineContract(${contractOutline(contract)}, ${quote(dottedStyle(project))})`;
    return generatedPackage(project, {
      model: modelExports(project, PLAIN_STYLE, { members, eventMembers: labelsOf }),
      setUp: contracts.map((contract, position) => `const contract${position} = ${define(contract)};`),
      exports: [
        ...schema.entities.flatMap(entityExports),
        ...schemaExports(project, "$model.", capitalize, uncapitalize),
        { name: "Id", type: "string" },
        ...["eventLog", "EventLog"].map((name) => ({
          name,
          typeParameters: ["Params"],
          type: `${V1}.EventLog<Params>`,
        })),
        ...contracts.flatMap(contractExports),
      ],
      aliases: ["src/Handlers.gen", "src/Handlers.bs", "src/Types.gen"],
    });
  },
  stub: (contracts) => ({
    imports: { names: contracts.map(contractName), from: "generated" },
    statements: contracts.flatMap((contract) => contract.triggers.map((trigger) => eventStubs(contract, trigger))),
  }),
};
