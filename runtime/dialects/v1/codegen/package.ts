// What the `generated` packages of v0 and v1 have in common.
import { capitalize, uncapitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import type { Entity } from "../../../model/schema.js";
import { adapterTypes } from "../../codegen/adapter-paths.js";
import {
  eventType,
  generatedPackage,
  MODEL,
  type PackageExport,
  PLAIN_STYLE,
} from "../../codegen/generated-package.js";
import type { SurveyedProject } from "../../codegen/generator.js";
import { fieldValue, modelExports, modelName, schemaExports } from "../../codegen/model-types.js";
import { type Export, type Member, type Output, quote, toIdentifier, union } from "../../codegen/output.js";
import { isAtLeast } from "../../release.js";
import { ethersFiles } from "./ethers.js";

export type PackageDialect = {
  /** A row may leave out its nullable fields. */
  readonly omitsNulls: boolean;
  /** The code that gives a contract's `{ dotted, flat }`. */
  define(contract: Contract): string;
  /** `variable` holds what `define` gave. */
  contractExports(contract: Contract, variable: string): PackageExport[];
};

export const contractName = ({ name }: Contract): string => toIdentifier(`${capitalize(name)}Contract`);

export const eventPrefix = (contract: Contract, { name }: Trigger): string =>
  `${contractName(contract)}_${capitalize(name)}`;

/** `api` is the namespace of the adapter's types. */
export function eventApi(api: string, contract: Contract, trigger: Trigger): string {
  const event = eventType(contract, trigger);
  return `${api}.EventApi<${MODEL}, ${event}["params"], ${event}["labels"]>`;
}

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

function eventTypes(api: string, contract: Contract, trigger: Trigger): Export[] {
  const event = eventType(contract, trigger);
  const prefix = eventPrefix(contract, trigger);
  const handlerContext = `${api}.HandlerContext<${MODEL}, ${event}["labels"]>`;
  return [
    { name: `${prefix}_EventLog`, type: `${api}.EventLog<${event}["params"]>` },
    { name: `${prefix}Event_eventArgs`, type: `${event}["params"]` },
    { name: `${prefix}Event_loaderContext`, type: `${api}.LoaderContext<${MODEL}, ${event}["labels"]>` },
    { name: `${prefix}Event_context`, type: handlerContext },
    { name: `${prefix}Event_handlerContext`, type: handlerContext },
  ];
}

function entityExports(api: string, { name, description }: Entity): Export[] {
  const type = `$model.${modelName(name)}`;
  return [
    ...[capitalize, uncapitalize].map((spell) => ({ name: `${spell(name)}Entity`, docs: description, type })),
    { name: `${uncapitalize(name)}LoaderConfig`, type: `${api}.Links<${MODEL}, ${quote(name)}>` },
  ];
}

/** Handlers neither write nor read the stamps. Until 0.0.30 a nullable field could be null. */
function adjustEntity(type: Export, { schema, dialect }: Project, omitsNulls: boolean): Export {
  const entity = schema.entities.find(({ name }) => modelName(name) === type.name);
  if (entity === undefined || typeof type.type !== "object") return type;
  const members = type.type.flatMap((member): Member[] => {
    const field = entity.fields.find(({ property }) => property === member.name);
    if (field?.stamp !== undefined) return [];
    if (!field?.nullable || isAtLeast(dialect, "0.0.30")) return [member];
    return [{ ...member, type: `${member.type} | null`, optional: omitsNulls }];
  });
  return { ...type, type: members };
}

export function loaderPackage(
  project: SurveyedProject,
  { omitsNulls, define, contractExports }: PackageDialect,
): Output {
  const { contracts, schema } = project;
  const api = adapterTypes(project.dialect.name);
  const members = [{ name: "relations", type: schema.entities.map(relationsOf) }];
  const model = modelExports(project, PLAIN_STYLE, { members, eventMembers: labelsOf });
  const files = generatedPackage(project, {
    model: model.map((type) => adjustEntity(type, project, omitsNulls)),
    setUp: contracts.map((contract, position) => `const contract${position} = ${define(contract)};`),
    exports: [
      ...schema.entities.flatMap((entity) => entityExports(api, entity)),
      ...schemaExports(project, "$model.", capitalize, uncapitalize),
      ...["Id", "id"].map((name) => ({ name, type: "string" })),
      ...["eventLog", "EventLog"].map((name) => ({
        name,
        typeParameters: ["Params"],
        type: `${api}.EventLog<Params>`,
      })),
      ...contracts.flatMap((contract, position) => [
        ...contractExports(contract, `contract${position}`),
        ...contract.triggers.flatMap((trigger) => eventTypes(api, contract, trigger)),
      ]),
    ],
    aliases: ["src/Handlers.gen", "src/Handlers.bs", "src/Types.gen", "src/Enums.gen"],
  });
  return { ...files, ...ethersFiles(project) };
}
