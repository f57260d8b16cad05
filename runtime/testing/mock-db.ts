import { SluiceError } from "../model/errors.js";
import { bySpelling, capitalize, uncapitalize } from "../model/names.js";
import type { Project } from "../model/project.js";
import { rawEventRow, registrationRow } from "./evm/internal-rows.js";
import type { MemoryStore } from "./memory-store.js";
import { explained } from "./test-error.js";

/** Each gives a new store, with these things handled. */
export type Processors = {
  events(store: MemoryStore, events: unknown, options: unknown): Promise<MemoryStore>;
  chains(store: MemoryStore, options: unknown): Promise<MemoryStore>;
};

const stores = new WeakMap<object, MemoryStore>();

export function storeOf(mockDb: unknown): MemoryStore {
  const store = typeof mockDb === "object" && mockDb !== null ? stores.get(mockDb) : undefined;
  if (store !== undefined) return store;
  throw new SluiceError('"mockDb" must be a database from MockDb.createMockDb().', {
    hint: "If it comes from processEvent or processEvents, await it.",
  });
}

function readOnly<Row extends { readonly id: string }>(getAll: () => Row[]): object {
  return { getAll, get: (id: unknown) => getAll().find((row) => row.id === id) };
}

/** A view of a store that nothing changes any more: each write gives a new database. */
export function mockDbOf(project: Project, store: MemoryStore, process: Processors): object {
  const tables = store.tables.map((table, position): [string, object] => {
    const write = (method: "set" | "delete"): ((value: unknown) => object) =>
      explained((value: unknown) => {
        const next = store.clone();
        next.table(position)[method](value);
        return mockDbOf(project, next, process);
      });
    const get = (id: unknown): unknown => table.written(id);
    return [
      table.codec.entity.name,
      { get, getAll: () => table.allWritten(), set: write("set"), delete: write("delete") },
    ];
  });
  const mockDb = {
    entities: Object.fromEntries(bySpelling(tables, capitalize, uncapitalize)),
    rawEvents: readOnly(() => store.rawEvents.map(rawEventRow)),
    dynamicContractRegistry: readOnly(() => store.registrations.map((one) => registrationRow(one, project))),
    processEvents: explained(async (events: unknown, options: unknown) =>
      mockDbOf(project, await process.events(store, events, options), process),
    ),
    process: explained(async (options: unknown) => mockDbOf(project, await process.chains(store, options), process)),
  };
  stores.set(mockDb, store);
  return mockDb;
}
