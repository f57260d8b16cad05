// The bindings of dialects whose handlers await their reads.
import type { FieldSelection } from "../../../model/evm.js";
import { capitalize } from "../../../model/names.js";
import type { Contract, Project, Trigger } from "../../../model/project.js";
import { quote, toIdentifier } from "../output.js";
import { type AsyncStyle, contextModule } from "./async-contexts.js";
import { type Bindings, homeOf, type Named, namedContracts } from "./bindings.js";
import { blockOf, filterFields, paramFields, transactionOf } from "./event-types.js";
import { external, fields, optional, type RecordField, recordType, submodule } from "./syntax.js";

const options = (types: Record<string, string>): RecordField[] => optional(fields(types));

const FILTERS = submodule("SingleOrMultiple", [
  "type t<'value>",
  `external single: 'value => t<'value> = "%identity"`,
  `external multiple: array<'value> => t<'value> = "%identity"`,
]);

const BLOCK_TYPES = [
  recordType("blockBounds'", options({ _gte: "int", _lte: "int", _every: "int" })),
  recordType("blockNumber'", fields({ number: "blockBounds'" })),
  recordType("blockWhere'", options({ block: "blockNumber'" })),
];

/** The fields that every event has. */
function sharedSelection({ contracts }: Project): FieldSelection {
  const all = contracts.flatMap(({ triggers }) => triggers.map((trigger) => trigger.fields));
  return {
    block: (all[0]?.block ?? []).filter((name) => all.every(({ block }) => block.includes(name))),
    transaction: (all[0]?.transaction ?? []).filter((name) =>
      all.every(({ transaction }) => transaction.includes(name)),
    ),
  };
}

function eventTypes(style: AsyncStyle, event: Named<Trigger>, shared: FieldSelection): string {
  const params = paramFields(event);
  const { block, transaction } = event.fields;
  const choices = options({ wildcard: "bool", eventFilters: "eventFilters", preRegisterDynamicContracts: "bool" });
  return submodule(event.module, [
    params.length === 0 ? "type eventArgs = unit" : recordType("eventArgs", params),
    block.length === shared.block.length ? "type block = Block.t" : recordType("block", blockOf(block)),
    transaction.length === shared.transaction.length
      ? "type transaction = Transaction.t"
      : recordType("transaction", transactionOf(transaction)),
    "type event = genericEvent<eventArgs, block, transaction>",
    recordType("eventFilter", filterFields(event)),
    ...(style.hasIndexerApi
      ? [recordType("where", options({ params: "array<eventFilter>", block: "blockNumber'" }))]
      : [
          "@unboxed type eventFilters = Single(eventFilter) | Multiple(array<eventFilter>) | Dynamic(filterArgs' => array<eventFilter>)",
          recordType("eventConfig", choices),
          recordType("withLoader<'loaded>", [
            { key: "loader", type: "args'<event, Context.loaderContext> => promise<'loaded>" },
            { key: "handler", type: "loadedArgs'<event, 'loaded> => promise<unit>" },
            ...choices,
          ]),
        ]),
  ]);
}

const eventModule: Bindings["eventModule"] = (contract, event) => `${contract.module}.${event.module}`;

function contractMethods(style: AsyncStyle, contract: Named<Contract>, event: Named<Trigger>): string[] {
  const types = `T'.${eventModule(contract, event)}`;
  const bind = (name: string, type: string): string =>
    external(name, `${type} => unit`, "generated", [toIdentifier(capitalize(contract.name)), event.name, name]);
  const config = `~eventConfig: ${types}.eventConfig=?`;
  // Any result is allowed, since the callback has been both synchronous and asynchronous.
  const register = `T'.args'<${types}.event, T'.contractRegistrations> => 'result`;
  return [
    bind("handler", `(T'.loadedArgs'<${types}.event, unit> => promise<unit>, ${config})`),
    bind("contractRegister", `(${register}, ${config})`),
    ...(style.hasLoaders ? [bind("handlerWithLoader", `${types}.withLoader<'loaded>`)] : []),
  ];
}

function indexerMethods(project: Project, contract: Named<Contract>, event: Named<Trigger>): string[] {
  const types = `T'.${eventModule(contract, event)}`;
  const where = `T'.whereArgs' => ${types}.where`;
  const method = (name: string, context: string): string[] => {
    const callback = `T'.args'<${types}.event, T'.${context}> => promise<unit>`;
    return [
      external(`${name}'`, `(T'.onEventOptions'<${where}>, ${callback}) => unit`, homeOf(project), ["indexer", name]),
      `let ${name} = (callback, ~wildcard=?, ~where=?) =>`,
      `  ${name}'({contract: ${quote(contract.name)}, event: ${quote(event.name)}, ?wildcard, ?where}, callback)`,
    ];
  };
  return [...method("onEvent", "handlerContext"), ...method("contractRegister", "contractRegistrations")];
}

function indexerTypes({ contracts }: Project): string[] {
  return [
    ...BLOCK_TYPES,
    recordType("addresses'", fields({ addresses: "array<address'>" })),
    recordType("whereChain'", [
      { key: "id", type: "int" },
      ...contracts.map(({ name }) => ({ key: name, type: "addresses'" })),
    ]),
    recordType("whereArgs'", fields({ chain: "whereChain'" })),
    recordType("onEventOptions'<'where>", [
      ...fields({ contract: "string", event: "string" }),
      ...options({ wildcard: "bool", where: "'where" }),
    ]),
    recordType("onBlockOptions'", [...fields({ name: "string" }), ...options({ where: "whereArgs' => blockWhere'" })]),
    recordType("blockEvent'", fields({ number: "int" })),
  ];
}

const CONTRACT_TYPES = [
  recordType("filterArgs'", fields({ chainId: "int", addresses: "array<address'>" })),
  recordType(
    "loadedArgs'<'event, 'loaded>",
    fields({ event: "'event", context: "handlerContext", loaderReturn: "'loaded" }),
  ),
  recordType("onBlockOptions'", [
    ...fields({ name: "string", chain: "int" }),
    ...options({ interval: "int", startBlock: "int", endBlock: "int" }),
  ]),
  recordType("blockEvent'", fields({ number: "int", chainId: "int" })),
];

export function asyncBindings(project: Project, style: AsyncStyle): Bindings {
  const contracts = namedContracts(project);
  const shared = sharedSelection(project);
  const usesIndexer = style.hasIndexerApi;
  const event = fields({
    params: "'params",
    chainId: "int",
    srcAddress: "address'",
    logIndex: "int",
    block: "'block",
    transaction: "'transaction",
    ...(style.namesEvents && { contractName: "string", eventName: "string" }),
  });
  const methods = (contract: Named<Contract>, each: Named<Trigger>): string[] =>
    usesIndexer ? indexerMethods(project, contract, each) : contractMethods(style, contract, each);
  return {
    types: [
      FILTERS,
      submodule("Block", [recordType("t", blockOf(shared.block))]),
      submodule("Transaction", [recordType("t", transactionOf(shared.transaction))]),
      contextModule(project, style),
      ...["loaderContext", "handlerContext", "contractRegistrations"].map((name) => `type ${name} = Context.${name}`),
      recordType("genericEvent<'params, 'block, 'transaction>", event),
      "type eventLog<'params> = genericEvent<'params, Block.t, Transaction.t>",
      recordType("args'<'event, 'context>", fields({ event: "'event", context: "'context" })),
      ...(usesIndexer ? indexerTypes(project) : CONTRACT_TYPES),
      recordType("onBlockArgs'", fields({ block: "blockEvent'", context: "handlerContext" })),
      ...contracts.map(({ module, events }) =>
        submodule(
          module,
          events.map((each) => eventTypes(style, each, shared)),
        ),
      ),
    ],
    handlers: [
      external("onBlock", "(T'.onBlockOptions', T'.onBlockArgs' => promise<unit>) => unit", homeOf(project), [
        ...(usesIndexer ? ["indexer"] : []),
        "onBlock",
      ]),
      ...contracts.map((contract) =>
        submodule(
          contract.module,
          contract.events.map((each) => submodule(each.module, methods(contract, each))),
        ),
      ),
    ],
    eventModule,
  };
}
