import { mergeRows, toQueries } from "../dialects/v3/get-where.js";
import { matcher, normalizeQuery } from "../engine/entities/row-query.js";
import { SluiceError } from "../model/errors.js";
import { listNames } from "../model/names.js";
import type { Project } from "../model/project.js";
import { RowCodec } from "../model/row-codec.js";
import type { Row } from "../model/row.js";
import { CHAIN_FIELD, type Field } from "../model/schema.js";
import { isFields, show } from "../model/values.js";
import type { MemoryStore } from "./memory-store.js";

/** An entity's rows as a test sees them. It is on no chain, so rows that are kept per chain carry their `chainId`. */
export type EntityRows = {
  get(id: unknown): Row | undefined;
  all(): Row[];
  where(filter: unknown): Row[];
  set(row: unknown): void;
};

/** A Float, since a chain's id can be too large for an Int. */
const chainField: Field = {
  name: CHAIN_FIELD,
  property: CHAIN_FIELD,
  column: CHAIN_FIELD,
  type: { kind: "scalar", scalar: "Float" },
  list: false,
  nullable: false,
};

function filterRows(codec: RowCodec, rows: readonly Row[], filter: unknown): Row[] {
  const tests = toQueries(filter, codec.entity).map((query) => matcher(codec, normalizeQuery(codec, query)));
  return mergeRows([rows.filter((row) => tests.some((matches) => matches(row)))]);
}

export function entityRows({ chains }: Project, store: MemoryStore, position: number): EntityRows {
  const table = store.table(position);
  const { entity } = table.codec;
  if (entity.chainColumn === undefined) {
    return {
      get: (id) => table.get(id),
      all: () => table.all(),
      where: (filter) => filterRows(table.codec, table.all(), filter),
      set: (row) => table.set(row),
    };
  }
  const codec = new RowCodec({ ...entity, fields: [...entity.fields, chainField] });
  const collect = (read: (own: typeof table) => Row[]): Row[][] =>
    chains.map(({ id }) => read(store.table(position, id)).map((row) => ({ ...row, [CHAIN_FIELD]: id })));
  return {
    get(id) {
      const rows = collect((own) => [own.get(id) ?? []].flat()).flat();
      if (rows.length <= 1) return rows[0];
      const owners = rows.map((row) => row[CHAIN_FIELD]).join(", ");
      throw new SluiceError(`The ${entity.name} with the id ${show(id)} is on several chains: ${owners}.`, {
        hint: `Pick one with getWhere({ ${CHAIN_FIELD}: { _eq: ${chains[0]?.id} } }).`,
      });
    },
    all: () => collect((own) => own.all()).flat(),
    where: (filter) => collect((own) => own.all()).flatMap((rows) => filterRows(codec, rows, filter)),
    set(row) {
      const given = isFields(row) ? row[CHAIN_FIELD] : undefined;
      const chain = chains.find(({ id }) => id === given);
      if (chain !== undefined) return store.table(position, chain.id).set(row);
      const ids = chains.map(({ id }) => String(id));
      throw new SluiceError(`${entity.name} has rows per chain, so set needs a "${CHAIN_FIELD}", not ${show(given)}.`, {
        hint: listNames("The config has", ids),
      });
    },
  };
}
