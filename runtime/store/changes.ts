import { isDeepStrictEqual } from "node:util";
import type { Entity, Field, Schema } from "../model/schema.js";
import type { Deployment } from "./deployment.js";
import { differences } from "./differences.js";
import { namedIndexes } from "./indexes.js";

/** How far a stored chain has got. */
export type Position = {
  readonly chainId: number;
  readonly progressBlock: number;
  readonly endBlock?: number | undefined;
  readonly eventsProcessed: number;
};

/** What differs between stored tables and a project, in sentences, by what it needs. */
export type Changes = {
  /** The stored rows are not the ones that the project would give. */
  readonly rebuild: readonly string[];
  /** They may not be. Only the user can tell. */
  readonly handlers: readonly string[];
  /** After these, the tables are as a fresh sync would leave them. */
  readonly inPlace: readonly string[];
  /** The new columns among the changes in place, with the entities as wanted. */
  readonly added: readonly AddedFields[];
};

export type AddedFields = { readonly entity: Entity; readonly fields: readonly Field[] };

export function changesBetween(stored: Deployment, wanted: Deployment, positions: readonly Position[]): Changes {
  const added = unusedNewFields(stored, wanted);
  const without = withoutFields(wanted.schema, added);
  const payloads = payloadChanges(stored, wanted);
  const ends = endBlockChanges(stored, wanted, positions);
  const rebuild = [
    ...differences(stored, { ...wanted, schema: without }),
    ...ends.flatMap(({ text, fits }) => (fits ? [] : [text])),
    ...(wanted.rawEvents ? payloads : []),
  ];
  return {
    rebuild,
    handlers: [...codeChanges(stored, wanted), ...(wanted.rawEvents ? [] : payloads)],
    inPlace: [
      ...added.flatMap(({ entity, fields }) =>
        fields.map(({ column }) => `entity ${entity.table}: column ${column} is new, and nothing sets it`),
      ),
      ...indexChanges(stored.schema, wanted.schema),
      ...ends.flatMap(({ text, fits }) => (fits ? [text] : [])),
      ...(rebuild.length > 0 || isSame(outline(stored.schema), outline(without))
        ? []
        : ["the schema differs in what has no column, such as a description or a derived field"]),
    ],
    added,
  };
}

/** A fresh sync would leave them null in every row. */
function unusedNewFields({ schema }: Deployment, { schema: wanted, code }: Deployment): AddedFields[] {
  return wanted.entities.flatMap((entity) => {
    const before = schema.entities.find(({ table }) => table === entity.table);
    const fields = entity.fields.filter(
      ({ column, property, nullable, stamp }) =>
        before?.fields.every((field) => field.column !== column) &&
        nullable &&
        stamp === undefined &&
        code?.unusedProperties.includes(property),
    );
    return fields.length > 0 ? [{ entity, fields }] : [];
  });
}

function withoutFields(schema: Schema, added: readonly AddedFields[]): Schema {
  const isKept = (field: Field): boolean => !added.some(({ fields }) => fields.includes(field));
  return {
    ...schema,
    entities: schema.entities.map((entity) => ({ ...entity, fields: entity.fields.filter(isKept) })),
  };
}

function outline({ entities }: Schema): unknown {
  return entities.map(({ indexes, ...rest }) => rest);
}

/** As JSON, which is how one of the two was stored. */
function isSame(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(JSON.stringify([a])), JSON.parse(JSON.stringify([b])));
}

function indexChanges(stored: Schema, wanted: Schema): string[] {
  const only = (here: Schema, there: Schema): string[] => {
    const others = new Set(namedIndexes(there).map(({ name }) => name));
    return namedIndexes(here).flatMap(({ name }) => (others.has(name) ? [] : [name]));
  };
  return [
    ...only(wanted, stored).map((name) => `index ${name} is new`),
    ...only(stored, wanted).map((name) => `index ${name} is gone`),
  ];
}

function endBlockChanges(
  stored: Deployment,
  wanted: Deployment,
  positions: readonly Position[],
): { readonly text: string; readonly fits: boolean }[] {
  return positions.flatMap(({ chainId, progressBlock, endBlock }) => {
    const chain = wanted.chains.find(({ id }) => id === chainId);
    if (chain === undefined || chain.endBlock === endBlock) return [];
    const change = (text: string, fits: boolean): { text: string; fits: boolean } => ({
      text: `chain ${chainId}: ${text}`,
      fits,
    });
    if ((chain.endBlock ?? Infinity) < progressBlock) {
      return change(`end_block is now ${chain.endBlock}, but it is indexed up to ${progressBlock}`, false);
    }
    if (endBlock === progressBlock && stored.ordering === "ordered" && stored.chains.length > 1) {
      const text = `it had ended at ${endBlock}, and its later blocks cannot be put in order with the other chains'`;
      return change(text, false);
    }
    return change(`end_block was ${endBlock ?? "unset"} and is now ${chain.endBlock ?? "unset"}`, true);
  });
}

function codeChanges(stored: Deployment, wanted: Deployment): string[] {
  const dialect =
    stored.dialect === wanted.dialect ? [] : [`the handler API was ${stored.dialect} and is now ${wanted.dialect}`];
  if (stored.code === undefined || wanted.code === undefined) return dialect;
  const [before, now] = [stored.code.files, wanted.code.files];
  const files = Object.keys({ ...before, ...now }).filter((file) => before[file] !== now[file]);
  const describe = (file: string): string =>
    `${file} ${before[file] === undefined ? "is new" : now[file] === undefined ? "is gone" : "has changed"}`;
  return [...dialect, ...files.sort().map(describe)];
}

/** What a handler is given for an event, and what `raw_events` keeps of it. */
function payloadChanges(stored: Deployment, wanted: Deployment): string[] {
  const payloads = ({ contracts }: Deployment): [string, unknown][] =>
    contracts.flatMap(({ name: contract, triggers, calls = [] }) =>
      [...triggers, ...calls].map(({ kind, name, paramNames, fields }): [string, unknown] => [
        `contract ${contract}: ${kind === "evm-call" ? "call" : "event"} ${name}`,
        [paramNames, fields],
      ]),
    );
  const before = new Map(payloads(stored));
  return payloads(wanted)
    .filter(([name, payload]) => before.has(name) && !isSame(before.get(name), payload))
    .map(([name]) => `${name} has other parameter names or selected fields`);
}
