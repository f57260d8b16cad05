import type { AbiEvent, AbiEventParameter, AbiParameter } from "abitype";
import { isReservedFieldName } from "../../project/schema/check-names.js";
import type { Deployment, ImportedContract } from "../imported.js";
import { typeName, uniqueNames } from "../names.js";

/** The part of an event's parameters that one field holds. */
export type Column = {
  readonly name: string;
  /** The parameter's name, and then a position in each tuple around the value. */
  readonly path: readonly [string, ...number[]];
  readonly value: AbiParameter;
  /** Set where the log holds only the value's hash. */
  readonly hashOf?: string | undefined;
  readonly graphql: string;
};

/** An event, and the entity that gets a row for each of its logs. */
export type Table = {
  readonly contract: string;
  /** The event's name in handlers. */
  readonly alias: string;
  readonly event: AbiEvent;
  readonly entity: string;
  readonly columns: readonly Column[];
};

export type NamedContract = {
  readonly name: string;
  readonly tables: readonly Table[];
  readonly deployments: readonly Deployment[];
};

export const OWN_FIELDS = ["id", "chainId", "srcAddress", "blockNumber", "blockTimestamp"];
/** What the handlers and tests use, which a contract's name would hide. */
const GLOBALS = ["Addresses", "BigDecimal", "BigInt", "Date", "MockDb", "Object", "Promise", "TestHelpers"];
const MAX_CONTRACT_NAME = 30;
/** With more, a row could pass the size of a PostgreSQL page, so tuples stay whole. */
const MAX_SPREAD_COLUMNS = 200;

/** Gives everything a name that is valid, and its own, wherever it is used. */
export function nameContracts(contracts: readonly ImportedContract[]): NamedContract[] {
  const claimContract = uniqueNames();
  const claimEntity = uniqueNames();
  return contracts.map(({ name: written, events, deployments }) => {
    const wanted = typeName(written, "Contract").slice(0, MAX_CONTRACT_NAME);
    const contract = claimContract(GLOBALS.includes(wanted) ? `${wanted}Contract` : wanted);
    const claimAlias = uniqueNames();
    const tables = events.map((event): Table => {
      const alias = claimAlias(typeName(event.name, "Event"));
      // The names that the API derives from an entity's all go on with an underscore and a small letter.
      const entity = claimEntity(`${contract}_${alias}`.replace(/_[a-z]/g, (start) => start.toUpperCase()));
      return { contract, alias, event, entity, columns: columnsOf(event) };
    });
    return { name: contract, tables, deployments };
  });
}

/** The parameter as handlers get it: a log holds only the hash of an indexed string, list or tuple. */
export function asLogged(input: AbiEventParameter): AbiParameter {
  const isHashed = input.indexed && /^(?:string|bytes|tuple|.*\])$/.test(input.type);
  return isHashed ? { name: input.name, type: "bytes32" } : input;
}

/** Undefined unless the parameter is a list. */
export function elementOf(parameter: AbiParameter): AbiParameter | undefined {
  const type = /^(.*)\[\d*\]$/.exec(parameter.type)?.[1];
  return type === undefined ? undefined : { ...parameter, type };
}

/** Undefined unless the parameter is a tuple. */
export function componentsOf(parameter: AbiParameter): readonly AbiParameter[] | undefined {
  return parameter.type === "tuple" && "components" in parameter ? parameter.components : undefined;
}

export function isInteger({ type }: AbiParameter): boolean {
  return /^u?int\d*$/.test(type);
}

function columnsOf({ inputs }: AbiEvent): Column[] {
  const whole = inputs.map((input): Omit<Column, "graphql"> => {
    const [name, value] = [input.name ?? "", asLogged(input)];
    return { name, path: [name], value, hashOf: value === input ? undefined : input.type };
  });
  const spread = whole.flatMap(spreadTuple);
  const claim = uniqueNames(OWN_FIELDS);
  return (spread.length > MAX_SPREAD_COLUMNS ? whole : spread).map((column) => {
    const isTaken = OWN_FIELDS.includes(column.name) || isReservedFieldName(column.name);
    return { ...column, name: claim(isTaken ? `event_${column.name}` : column.name), graphql: graphqlOf(column.value) };
  });
}

function spreadTuple(column: Omit<Column, "graphql">): Omit<Column, "graphql">[] {
  const parts = componentsOf(column.value)?.flatMap((value, position) =>
    spreadTuple({ name: `${column.name}_${value.name?.replace(/^_/, "")}`, path: [...column.path, position], value }),
  );
  return parts ?? [column];
}

function graphqlOf(value: AbiParameter): string {
  const element = elementOf(value);
  if ("components" in value || (element !== undefined && elementOf(element) !== undefined)) return "Json";
  if (element !== undefined) return `[${graphqlOf(element)}!]`;
  return isInteger(value) ? "BigInt" : value.type === "bool" ? "Boolean" : "String";
}
