// The contexts of handlers that await their reads.
import { capitalize } from "../../../model/names.js";
import type { Project } from "../../../model/project.js";
import { type EntityTypes, entityTypes, ownFields, valueType } from "./schema-types.js";
import { fields, optional, type RecordField, recordType, submodule } from "./syntax.js";

export type AsyncStyle = {
  /** `indexer.onEvent`, `context.chain.Token.add` and `isRealtime`. */
  readonly hasIndexerApi: boolean;
  /** `getWhere.field.eq(value)`. */
  readonly hasDottedQueries: boolean;
  /** `handlerWithLoader`. */
  readonly hasLoaders: boolean;
  /** `context.chains`, and no `context.chain`. */
  readonly hasChainMap: boolean;
  /** Events have `contractName` and `eventName`. */
  readonly namesEvents: boolean;
};

const RANGE = { _eq: "'value", _gt: "'value", _gte: "'value", _lt: "'value", _lte: "'value", _in: "array<'value>" };

function queryType({ entity, module, row }: EntityTypes, style: AsyncStyle): string[] {
  const name = `getWhere${module}'`;
  if (style.hasDottedQueries) {
    const indexed = new Set(entity.indexes.flat().map(({ column }) => column));
    const members = entity.fields
      .filter(({ column }) => indexed.has(column))
      .map((field) => ({ key: field.property, type: `query<${valueType(field)}, ${row}>` }));
    return [recordType(name, members)];
  }
  const members = ownFields(entity).map((field) => ({ key: field.property, type: `range<${valueType(field)}>` }));
  return [
    recordType(`filter${module}'`, optional(members)),
    `type ${name} = filter${module}' => promise<array<${row}>>`,
  ];
}

function registrationTypes({ contracts }: Project, style: AsyncStyle): string[] {
  const log = { key: "log", type: "logger'" };
  if (!style.hasIndexerApi) {
    const adders = contracts.map(({ name }) => ({ key: `add${capitalize(name)}`, type: "address' => unit" }));
    return [recordType("contractRegistrations", [log, ...adders])];
  }
  return [
    recordType("adder", fields({ add: "address' => unit" })),
    recordType("registeringChain", [
      { key: "id", type: "int" },
      ...contracts.map(({ name }) => ({ key: name, type: "adder" })),
    ]),
    recordType("contractRegistrations", [log, { key: "chain", type: "registeringChain" }]),
  ];
}

export function contextModule(project: Project, style: AsyncStyle): string {
  const entities = entityTypes(project.schema);
  const reads = fields({
    get: "'id => promise<option<'row>>",
    getOrThrow: "('id, ~message: string=?) => promise<'row>",
    getWhere: "'getWhere",
  });
  const writes = fields({ getOrCreate: "'row => promise<'row>", set: "'row => unit", deleteUnsafe: "'id => unit" });
  const common = fields({
    log: "logger'",
    effect: "'input 'output. (effect'<'input, 'output>, 'input) => promise<'output>",
    isPreload: "bool",
    ...(style.hasChainMap ? { chains: "dict'<chain>" } : { chain: "chain" }),
  });
  const chain: Record<string, string> = style.hasChainMap
    ? { isReady: "bool" }
    : { id: "int", [style.hasIndexerApi ? "isRealtime" : "isLive"]: "bool" };
  const context = (kind: string): RecordField[] => [
    ...common,
    ...entities.map(({ entity, module, id, row }) => ({
      key: entity.name,
      type: `${kind}<${id}, ${row}, getWhere${module}'>`,
    })),
  ];
  return submodule("Context", [
    recordType("chain", fields(chain)),
    style.hasDottedQueries
      ? recordType(
          "query<'value, 'row>",
          ["eq", "gt", "lt"].map((key) => ({ key, type: "'value => promise<array<'row>>" })),
        )
      : recordType("range<'value>", optional(fields(RANGE))),
    ...entities.flatMap((each) => queryType(each, style)),
    recordType("reads<'id, 'row, 'getWhere>", reads),
    recordType("operations<'id, 'row, 'getWhere>", [...reads, ...writes]),
    recordType("loaderContext", context("reads")),
    recordType("handlerContext", context("operations")),
    ...registrationTypes(project, style),
  ]);
}
