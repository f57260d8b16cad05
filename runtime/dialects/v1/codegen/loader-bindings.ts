// The bindings of v0 and v1, whose loaders name the rows that their synchronous handlers read.
import { capitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import type { Field } from "../../../model/schema.js";
import { type Bindings, type Named, namedContracts } from "../../codegen/rescript/bindings.js";
import { FLAT_FIELDS, paramFields } from "../../codegen/rescript/event-types.js";
import { type EntityTypes, entityTypes, wrapValue } from "../../codegen/rescript/schema-types.js";
import { external, fields, record, type RecordField, recordType, submodule } from "../../codegen/rescript/syntax.js";
import { contractName } from "./package.js";

export type LoaderStyle = {
  /** The methods that store a row. */
  readonly writers: readonly string[];
  /** A handler calls a label to get its rows. */
  readonly callsLabels: boolean;
  /** Callbacks take `{event, context}`, not two labelled arguments. */
  readonly takesObject: boolean;
  readonly hasAsyncHandlers: boolean;
  /** `registerTransferLoadEntities` and `registerTransferHandler`. */
  readonly hasRegisterNames: boolean;
};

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
function contextTypes(project: Project, style: LoaderStyle, labelled: Trigger["labels"], isShared: boolean): string[] {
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
    return [
      ...style.writers.map((key) => ({ key, type: `${row} => unit` })),
      ...["delete", "deleteUnsafe"].map((key) => ({ key, type: `${id} => unit` })),
      { key: "get", type: `${id} => ${answer(`option<${row}>`)}` },
      ...relationsOf(each, all).map(({ name, field, target }) => ({
        key: `get${name}`,
        type: `${row} => ${answer(wrapValue(field, target.row))}`,
      })),
      ...labelsOf(each).map(({ name, isArray }) => ({
        key: name,
        type: `${style.callsLabels ? "unit => " : ""}${isArray ? `array<option<${row}>>` : `option<${row}>`}`,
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

function eventTypes(project: Project, style: LoaderStyle, event: Named<Trigger>): string {
  const params = paramFields(event);
  const hasLabels = event.labels.some(({ labels, arrayLabels }) => labels.length + arrayLabels.length > 0);
  return submodule(`${event.module}Event`, [
    params.length === 0 ? "type eventArgs = unit" : recordType("eventArgs", params),
    "type event = eventLog<eventArgs>",
    ...(hasLabels
      ? ["open Context", ...contextTypes(project, style, event.labels, false)]
      : CONTEXTS.map((name) => `type ${name} = Context.${name}`)),
    "type context = handlerContext",
  ]);
}

const eventModule: Bindings["eventModule"] = (contract, event) => `${contract.module}Contract.${event.module}Event`;

function registration(style: LoaderStyle, contract: Named<Contract>, event: Named<Trigger>): string[] {
  const types = `T'.${eventModule(contract, event)}`;
  const bind = (name: string, method: string, context: string, result = "unit"): string => {
    const args = style.takesObject
      ? `T'.args'<${types}.event, ${types}.${context}>`
      : `(~event: ${types}.event, ~context: ${types}.${context})`;
    return external(name, `(${args} => ${result}) => unit`, "generated", [contractName(contract), event.name, method]);
  };
  const both = (loader: string, handler: string): string[] => [
    bind(loader, "loader", "loaderContext"),
    bind(handler, "handler", "handlerContext"),
  ];
  const later = style.hasAsyncHandlers
    ? [bind("handlerAsync", "handlerAsync", "handlerContextAsync", "promise<unit>")]
    : [];
  return [
    submodule(event.module, [...both("loader", "handler"), ...later]),
    ...(style.hasRegisterNames ? both(`register${event.module}LoadEntities`, `register${event.module}Handler`) : []),
  ];
}

export function loaderBindings(project: Project, style: LoaderStyle): Bindings {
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
        ...contextTypes(project, style, [], true),
      ]),
      ...contracts.map(({ module, events }) =>
        submodule(
          `${module}Contract`,
          events.map((event) => eventTypes(project, style, event)),
        ),
      ),
    ],
    handlers: contracts.map((contract) =>
      submodule(
        `${contract.module}Contract`,
        contract.events.flatMap((event) => registration(style, contract, event)),
      ),
    ),
    eventModule,
  };
}
