import { perProject } from "../dialects/core/registry.js";
import type { Item } from "../model/item.js";
import type { Chain, Project } from "../model/project.js";
import { RowCodec } from "../model/row-codec.js";
import type { Commit, EffectCacheRef, EffectStore, Registration, Store, StoredChain } from "../store/store.js";
import { MemoryTable } from "./memory-table.js";

export type ChainRegistration = Registration & { readonly chainId: number };

/**
 * Nothing else writes to these tables, so the engine can commit whole rows. It lets any field be missing, since a
 * test's own rows may be partial: the recorder checks for that.
 */
const codecsOf = perProject(({ schema }) =>
  schema.entities.map((entity) => {
    const fields = entity.fields.map((field) => ({ ...field, nullable: field.name !== "id" }));
    return new RowCodec({ ...entity, fields, shared: false });
  }),
);

/** All that a test's runs have stored. */
export class MemoryStore {
  /** By position in `Schema.entities`. That of an entity with rows per chain stays empty: see `table`. */
  readonly tables: readonly MemoryTable[];
  readonly registrations: ChainRegistration[];
  readonly rawEvents: Item[];
  readonly #project: Project;
  readonly #chainTables = new Map<string, MemoryTable>();
  readonly #effectResults = new Map<string, Map<string, string>>();

  constructor(project: Project, original?: MemoryStore) {
    this.#project = project;
    this.tables = original?.tables.map((table) => table.clone()) ?? codecsOf(project).map((c) => new MemoryTable(c));
    for (const [key, table] of original ? original.#chainTables : []) this.#chainTables.set(key, table.clone());
    this.registrations = [...(original?.registrations ?? [])];
    this.rawEvents = [...(original?.rawEvents ?? [])];
  }

  clone(): MemoryStore {
    return new MemoryStore(this.#project, this);
  }

  /** The rows that a chain's handlers see. */
  table(position: number, chainId?: number): MemoryTable {
    const table = this.tables[position];
    if (table === undefined) throw new Error(`The schema has no entity at position ${position}.`);
    if (table.codec.entity.chainColumn === undefined) return table;
    const own = this.#chainTables.get(`${position} ${chainId}`) ?? new MemoryTable(table.codec);
    this.#chainTables.set(`${position} ${chainId}`, own);
    return own;
  }

  /** The store of one run, which begins at each chain's start block and takes every block to be final. */
  openAt(chains: readonly Chain[]): Store {
    return {
      resume: async () => ({
        chains: chains.map((chain) => this.#storedChain(chain)),
        checkpoints: [],
        empty: this.tables.map((_, position) => chains.every(({ id }) => this.table(position, id).isEmpty)),
      }),
      load: async (entity, ids, queries, chainId) => {
        const table = this.table(entity, chainId);
        return [...ids.flatMap((id) => table.get(id) ?? []), ...table.find(queries)];
      },
      loadPages: async (entity, pages, chainId) => pages.map((page) => this.table(entity, chainId).first(page)),
      commit: async (commit) => this.#apply(commit),
      rollback: () => Promise.reject(new Error("A test's blocks are final, so none can be undone.")),
      buildIndexes: async () => {},
      recordError: async () => {},
      isTransient: () => false,
      effects: this.#effectStore(),
    };
  }

  #apply({ entities, chains }: Commit): void {
    for (const { entity, chainId, inserts, updates, deletes } of entities) {
      const table = this.table(entity, chainId);
      for (const row of [...updates, ...inserts]) table.set(row);
      for (const id of deletes) table.delete(id);
    }
    for (const { progress, registrations, rawEvents } of chains) {
      for (const registration of registrations) this.registrations.push({ ...registration, chainId: progress.chainId });
      for (const item of rawEvents) this.rawEvents.push(item);
    }
  }

  #storedChain({ id, startBlock }: Chain): StoredChain {
    const before = startBlock - 1;
    return {
      progress: {
        chainId: id,
        progressBlock: before,
        settledBlock: before,
        bufferBlock: before,
        eventsProcessed: 0,
        firstEventBlock: undefined,
        readyAt: undefined,
        sourceBlock: undefined,
        waitingFor: undefined,
      },
      blocks: [],
      // Simulated blocks can repeat those of an earlier run, whose contracts count all the same.
      registrations: this.registrations
        .filter(({ chainId }) => chainId === id)
        .map(({ contract, address }) => ({ contract, address, blockNumber: before })),
    };
  }

  #effectStore(): EffectStore {
    const resultsOf = ({ name, chainId }: EffectCacheRef): Map<string, string> => {
      const results = this.#effectResults.get(`${chainId} ${name}`) ?? new Map<string, string>();
      this.#effectResults.set(`${chainId} ${name}`, results);
      return results;
    };
    return {
      open: async (ref) => resultsOf(ref).size,
      load: async (ref, keys) => {
        const results = resultsOf(ref);
        return new Map([...new Set(keys)].flatMap((key) => (results.has(key) ? [[key, results.get(key) ?? ""]] : [])));
      },
      save: async (ref, added) => {
        const results = resultsOf(ref);
        const { size } = results;
        for (const [key, json] of added) results.set(key, json);
        return results.size - size;
      },
    };
  }
}
