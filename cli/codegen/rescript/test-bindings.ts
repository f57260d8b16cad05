// `TestHelpers`: mock events and `MockDb`, or from v3's alphas on, `createTestIndexer`.
import { rulesOf } from "../../../runtime/dialects/catalog.js";
import { quote } from "../../../runtime/dialects/codegen/output.js";
import {
  type Bindings,
  homeOf,
  type Named,
  namedContracts,
} from "../../../runtime/dialects/codegen/rescript/bindings.js";
import {
  blockOf,
  FLAT_FIELDS,
  paramFields,
  transactionOf,
} from "../../../runtime/dialects/codegen/rescript/event-types.js";
import { entityTypes } from "../../../runtime/dialects/codegen/rescript/schema-types.js";
import {
  external,
  fields,
  optional,
  record,
  type RecordField,
  recordType,
  submodule,
} from "../../../runtime/dialects/codegen/rescript/syntax.js";
import { capitalize } from "../../../runtime/model/names.js";
import type { Contract, Project, Trigger } from "../../../runtime/model/project.js";

const mockOf = (members: readonly RecordField[]): RecordField[] =>
  optional(members.map(({ key, type }) => ({ key, type: type.replace(/^option<(.*)>$/, "$1") })));

const placeTypes = ({ fields: { block, transaction } }: Trigger): string[] => [
  recordType("mockBlock", mockOf(blockOf(block))),
  recordType("mockTransaction", mockOf(transactionOf(transaction))),
];

const PLACE = fields({ srcAddress: "address'", logIndex: "int", block: "mockBlock", transaction: "mockTransaction" });

function mockDb({ schema }: Project): string {
  const tables = entityTypes(schema).map(({ entity, id, row }) => ({ key: entity.name, type: `table<${id}, ${row}>` }));
  const database = fields({ entities: "entities", processEvents: "'event. array<'event> => promise<t>" });
  const table = fields({
    get: "'id => option<'row>",
    getAll: "unit => array<'row>",
    set: "'row => t",
    delete: "'id => t",
  });
  return submodule("MockDb", [
    `type rec t = ${record(database)}`,
    `and entities = ${record(tables)}`,
    `and table<'id, 'row> = ${record(table)}`,
    recordType("processArgs<'event>", [
      ...fields({ event: "'event", mockDb: "t" }),
      ...optional(fields({ chainId: "int" })),
    ]),
    external("createMockDb", "unit => t", "generated", ["TestHelpers", "MockDb", "createMockDb"]),
  ]);
}

function mockEvent(project: Project, contract: Contract, event: Trigger, types: string): string[] {
  const isFlat = rulesOf(project.dialect).flatEvents;
  const bind = (name: string, type: string): string =>
    external(name, type, "generated", ["TestHelpers", capitalize(contract.name), event.name, name]);
  const args = `MockDb.processArgs<${types}.event>`;
  return [
    ...(isFlat ? [] : placeTypes(event)),
    recordType("mockEventData", mockOf(isFlat ? FLAT_FIELDS : [{ key: "chainId", type: "int" }, ...PLACE])),
    recordType("createMockArgs", optional([{ key: "mockEventData", type: "mockEventData" }, ...paramFields(event)])),
    bind("createMockEvent", `createMockArgs => ${types}.event`),
    bind("processEvent", `${args} => ${isFlat ? "MockDb.t" : "promise<MockDb.t>"}`),
    bind("processEventAsync", `${args} => promise<MockDb.t>`),
  ];
}

function testIndexer(project: Project): string[] {
  const table = fields({
    get: "'id => promise<option<'row>>",
    getOrThrow: "('id, ~message: string=?) => promise<'row>",
    getAll: "unit => promise<array<'row>>",
    set: "'row => unit",
  });
  const tables = entityTypes(project.schema).map(({ entity, id, row }) => ({
    key: entity.name,
    type: `table<${id}, ${row}>`,
  }));
  return [
    submodule("TestIndexer", [
      "type simulated",
      recordType("table<'id, 'row>", table),
      recordType("chain", optional(fields({ startBlock: "int", endBlock: "int", simulate: "array<simulated>" }))),
      recordType("options", fields({ chains: "dict'<chain>" })),
      recordType("change", fields({ block: "int", chainId: "int", eventsProcessed: "int" })),
      recordType("processed", fields({ changes: "array<change>" })),
      recordType("t", [...fields({ process: "options => promise<processed>", chainIds: "array<int>" }), ...tables]),
    ]),
    external("createTestIndexer", "unit => TestIndexer.t", homeOf(project), ["createTestIndexer"]),
  ];
}

function simulatedEvent(contract: Contract, event: Trigger): string[] {
  const given = [{ key: "params", type: "mockParams" }, ...PLACE].map(({ key, type }) => `~${key}: ${type}=?`);
  const names = [`~contract: @as(${quote(contract.name)}) _`, `~event: @as(${quote(event.name)}) _`];
  return [
    recordType("mockParams", optional(paramFields(event))),
    `@obj external simulate: (${[...names, ...given].join(", ")}, unit) => TestIndexer.simulated = ""`,
  ];
}

export function testBindings(project: Project, { eventModule }: Bindings): string[] {
  const { hasPackage: hasMockDb, hasTestIndexer } = rulesOf(project.dialect);
  const eventHelpers = (contract: Named<Contract>, event: Named<Trigger>): string[] => [
    ...(hasMockDb ? mockEvent(project, contract, event, `T'.${eventModule(contract, event)}`) : placeTypes(event)),
    ...(hasTestIndexer ? simulatedEvent(contract, event) : []),
  ];
  return [
    "open T'",
    "module Addresses = Ethers'.Addresses",
    ...(hasMockDb ? [mockDb(project)] : []),
    ...(hasTestIndexer ? testIndexer(project) : []),
    ...namedContracts(project).map((contract) =>
      submodule(
        contract.module,
        contract.events.map((event) => submodule(event.module, eventHelpers(contract, event))),
      ),
    ),
  ];
}
