// The bindings of v0 and v1, whose loaders name the rows that their synchronous handlers read.
import { capitalize } from "../../../runtime/dialects/core/names.js";
import type { Contract, Project, Trigger } from "../../../runtime/model/project.js";
import type { Field } from "../../../runtime/model/schema.js";
import { isAtLeast } from "../../project/dialect/release.js";
import { contractName } from "../v1/package.js";
import { type Bindings, type Named, namedContracts } from "./bindings.js";
import { FLAT_FIELDS, paramFields } from "./event-types.js";
import { type EntityTypes, entityTypes, wrapValue } from "./schema-types.js";
import { external, fields, record, type RecordField, recordType, submodule } from "./syntax.js";

type Relation = { readonly name: string; readonly field: Field; readonly target: EntityTypes };

function relationsOf({ entity }: EntityTypes, all: readonly EntityTypes[]): Relation[] {
  return entity.fields.flatMap((field) => {
    const target = all.find((each) => each.entity.name === field.relation?.entity);
    return field.relation && target ? [{ name: capitalize(field.relation.name), field, target }] : [];
  });
}

const linksName = ({ module }: EntityTypes): string => `links${module}'`;

/** What `~loaders` takes. Entities may refer to each other, so these types are recursive. */
function linkTypes(all: readonly EntityTypes[]): string[] {
  const isLinked = (each: EntityTypes): boolean => relationsOf(each, all).length > 0;
  return all.filter(isLinked).map((each, position) => {
    const members = relationsOf(each, all).map(({ name, target }) => ({
      key: `load${name}`,
      type: isLinked(target) ? linksName(target) : "bool",
      optional: true,
    }));
    return `${position === 0 ? "type rec" : "and"} ${linksName(each)} = ${record(members)}`;
  });
}

/** An entity that has no label here keeps the types that all events share. */
function contextTypes(project: Project, labelled: Trigger["labels"], isShared: boolean): string[] {
  const all = entityTypes(project.schema);
  const labelsOf = ({ entity }: EntityTypes): { name: string; isArray: boolean }[] =>
    labelled
      .filter((each) => each.entity === entity.name)
      .flatMap(({ labels, arrayLabels }) => [
        ...labels.map((name) => ({ name, isArray: false })),
        ...arrayLabels.map((name) => ({ name, isArray: true })),
      ]);

  function loader(each: EntityTypes): RecordField[] {
    const load = (ids: string): string =>
      relationsOf(each, all).length > 0 ? `(${ids}, ~loaders: ${linksName(each)}=?) => unit` : `${ids} => unit`;
    return [
      { key: "load", type: load(each.id) },
      ...labelsOf(each).map(({ name, isArray }) => ({
        key: `${name}Load`,
        type: load(isArray ? `array<${each.id}>` : each.id),
      })),
    ];
  }

  function handler(each: EntityTypes, answer: (type: string) => string): RecordField[] {
    const { row, id } = each;
    const isV0 = project.dialect.name === "v0";
    return [
      ...["set", ...(isV0 ? ["insert", "update"] : [])].map((key) => ({ key, type: `${row} => unit` })),
      ...["delete", "deleteUnsafe"].map((key) => ({ key, type: `${id} => unit` })),
      { key: "get", type: `${id} => ${answer(`option<${row}>`)}` },
      ...relationsOf(each, all).map(({ name, field, target }) => ({
        key: `get${name}`,
        type: `${row} => ${answer(wrapValue(field, target.row))}`,
      })),
      ...labelsOf(each).map(({ name, isArray }) => ({
        key: name,
        type: `${isV0 ? "unit => " : ""}${isArray ? `array<option<${row}>>` : `option<${row}>`}`,
      })),
    ];
  }

  const context = (name: string, own: RecordField[], members: (each: EntityTypes) => RecordField[]): string[] => {
    const typeOf = ({ module }: EntityTypes): string => `${name}${module}'`;
    const declared = all.filter((each) => isShared || labelsOf(each).length > 0);
    return [
      ...declared.map((each) => recordType(typeOf(each), members(each))),
      recordType(name, [...own, ...all.map((each) => ({ key: each.entity.name, type: typeOf(each) }))]),
    ];
  };
  const log = fields({ log: "logger" });
  return [
    ...context("loaderContext", [...log, { key: "contractRegistration", type: "contractRegistrations" }], loader),
    ...context("handlerContext", log, (each) => handler(each, (type) => type)),
    ...context("handlerContextAsync", log, (each) => handler(each, (type) => `promise<${type}>`)),
  ];
}

const CONTEXTS = ["loaderContext", "handlerContext", "handlerContextAsync"];

function eventTypes(project: Project, event: Named<Trigger>): string {
  const params = paramFields(event);
  const hasLabels = event.labels.some(({ labels, arrayLabels }) => labels.length + arrayLabels.length > 0);
  return submodule(`${event.module}Event`, [
    params.length === 0 ? "type eventArgs = unit" : recordType("eventArgs", params),
    "type event = eventLog<eventArgs>",
    ...(hasLabels
      ? ["open Context", ...contextTypes(project, event.labels, false)]
      : CONTEXTS.map((name) => `type ${name} = Context.${name}`)),
    "type context = handlerContext",
  ]);
}

const eventModule: Bindings["eventModule"] = (contract, event) => `${contract.module}Contract.${event.module}Event`;

function registration({ dialect }: Project, contract: Named<Contract>, event: Named<Trigger>): string[] {
  const types = `T'.${eventModule(contract, event)}`;
  const bind = (name: string, method: string, context: string, result = "unit"): string => {
    const args = isAtLeast(dialect, "0.0.33")
      ? `T'.args'<${types}.event, ${types}.${context}>`
      : `(~event: ${types}.event, ~context: ${types}.${context})`;
    return external(name, `(${args} => ${result}) => unit`, "generated", [contractName(contract), event.name, method]);
  };
  const both = (loader: string, handler: string): string[] => [
    bind(loader, "loader", "loaderContext"),
    bind(handler, "handler", "handlerContext"),
  ];
  const dotted = both("loader", "handler");
  if (dialect.name === "v0") {
    return [
      submodule(event.module, dotted),
      ...both(`register${event.module}LoadEntities`, `register${event.module}Handler`),
    ];
  }
  return [
    submodule(event.module, [...dotted, bind("handlerAsync", "handlerAsync", "handlerContextAsync", "promise<unit>")]),
  ];
}

export function loaderBindings(project: Project): Bindings {
  const contracts = namedContracts(project);
  const log = ["debug", "info", "warn", "error"].map((key) => ({ key, type: "string => unit" }));
  const adders = contracts.map(({ name }) => ({ key: `add${capitalize(name)}`, type: "address' => unit" }));
  return {
    types: [
      recordType("eventLog<'params>", [{ key: "params", type: "'params" }, ...FLAT_FIELDS]),
      recordType("args'<'event, 'context>", fields({ event: "'event", context: "'context" })),
      submodule("Context", [
        recordType("logger", [...log, { key: "errorWithExn", type: "(option<error'>, string) => unit" }]),
        recordType("contractRegistrations", adders),
        ...linkTypes(entityTypes(project.schema)),
        ...contextTypes(project, [], true),
      ]),
      ...contracts.map(({ module, events }) =>
        submodule(
          `${module}Contract`,
          events.map((event) => eventTypes(project, event)),
        ),
      ),
    ],
    handlers: contracts.map((contract) =>
      submodule(
        `${contract.module}Contract`,
        contract.events.flatMap((event) => registration(project, contract, event)),
      ),
    ),
    eventModule,
  };
}
