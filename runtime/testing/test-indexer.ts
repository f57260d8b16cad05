import { rulesOf } from "../dialects/catalog.js";
import { formatAddress } from "../dialects/core/configured.js";
import { describeChains } from "../dialects/v3/chains.js";
import { SluiceError } from "../model/errors.js";
import { bySpelling, capitalize } from "../model/names.js";
import type { Project } from "../model/project.js";
import type { Row } from "../model/row.js";
import { show } from "../model/values.js";
import type { Registration } from "../store/store.js";
import { type BlockChanges, blockChanges, type ChangeStyle } from "./block-changes.js";
import { type EntityRows, entityRows } from "./entity-rows.js";
import { MemoryStore } from "./memory-store.js";
import { type ChainRange, runEngine } from "./run-engine.js";
import { explained } from "./test-error.js";
import { programOf } from "./test-program.js";
import { testProject } from "./test-project.js";
import { type ChainRequest, readRequests, TestRun } from "./test-run.js";

function datesAsText(row: Row): object {
  const asText = (value: unknown): unknown =>
    value instanceof Date ? value.toISOString() : Array.isArray(value) ? value.map(asText) : value;
  return Object.fromEntries(Object.entries(row).map(([key, value]) => [key, asText(value)]));
}

function changeStyle(project: Project): ChangeStyle {
  return {
    schema: project.schema,
    showRow: rulesOf(project.dialect).timestampsAsText ? datesAsText : (row) => row,
    showAddress({ chainId, address }) {
      const chain = project.chains.find(({ id }) => id === chainId);
      return chain === undefined ? address : formatAddress(address, chain);
    },
  };
}

/** The state behind one `createTestIndexer()`. */
class TestState {
  readonly store: MemoryStore;
  readonly #project: Project;
  readonly #progress = new Map<number, number>();
  #isProcessing = false;

  constructor(project: Project) {
    this.#project = project;
    this.store = new MemoryStore(project);
  }

  refuseWhileProcessing(what: string): void {
    if (!this.#isProcessing) return;
    throw new SluiceError(`${what} was called while process was still running.`, { hint: "Await process first." });
  }

  async process(written: unknown): Promise<{ changes: BlockChanges[] }> {
    this.refuseWhileProcessing("process");
    const requests = readRequests(written, this.#project);
    this.#isProcessing = true;
    try {
      return { changes: await this.#run(requests) };
    } finally {
      this.#isProcessing = false;
    }
  }

  /** With the contracts that handlers have registered so far. */
  chains(): object {
    const registrations = (id: number): Registration[] => this.store.registrations.filter((one) => one.chainId === id);
    return describeChains(this.#project, { isReady: () => false, registrations }, "isRealtime");
  }

  async #run(requests: readonly ChainRequest[]): Promise<BlockChanges[]> {
    const [project, { store }] = [this.#project, this];
    const run = new TestRun({ project, store, program: await programOf(project).load(), progress: this.#progress });
    try {
      const ranges: ChainRange[] = [];
      for (const request of requests) ranges.push(await run.rangeOf(request));
      const due = ranges.filter(({ fromBlock, toBlock }) => fromBlock <= toBlock);
      const known = store.registrations.length;
      const handled = [];
      // Unordered chains take turns, so that the result does not depend on which node answers first.
      for (const group of project.ordering === "ordered" && due.length > 0 ? [due] : due.map((range) => [range])) {
        handled.push(await runEngine(project, store, group, run.signal));
        for (const { chain, toBlock } of group) this.#progress.set(chain.id, toBlock);
      }
      const changes = blockChanges(handled.flat(), store.registrations.slice(known), changeStyle(project));
      const real = due.filter(({ chain }) => requests.some((one) => one.chain === chain && one.simulate === undefined));
      if (rulesOf(project.dialect).hashesLastBlock) await addLastHashes(changes, real, run.signal);
      return changes;
    } finally {
      await run.close();
    }
  }
}

async function addLastHashes(
  changes: BlockChanges[],
  ranges: readonly ChainRange[],
  signal: AbortSignal,
): Promise<void> {
  for (const { chain, source, toBlock } of ranges) {
    const last = changes.find(({ chainId, block }) => chainId === chain.id && block === toBlock);
    if (last !== undefined) last.blockHash = (await source.blocks([toBlock], signal))[0]?.hash;
  }
}

function entityOperations(name: string, table: EntityRows, state: TestState): object {
  const idle = <Args extends unknown[], Result>(method: string, call: (...args: Args) => Result): typeof call =>
    explained((...args: Args) => {
      state.refuseWhileProcessing(`${name}.${method}`);
      return call(...args);
    });
  return {
    get: idle("get", async (id: unknown) => table.get(id)),
    getOrThrow: idle("getOrThrow", async (id: unknown, message?: string) => {
      const row = table.get(id);
      if (row !== undefined) return row;
      throw new SluiceError(message ?? `There is no ${name} with the id ${show(id)}.`);
    }),
    getAll: idle("getAll", async () => table.all()),
    getWhere: idle("getWhere", async (filter: unknown) => table.where(filter)),
    set: idle("set", (row: unknown) => table.set(row)),
  };
}

export const buildTestIndexer = explained((): object => {
  const project = testProject();
  const state = new TestState(project);
  const entities = state.store.tables.map(({ codec: { entity } }, position): [string, object] => [
    entity.name,
    entityOperations(entity.name, entityRows(project, state.store, position), state),
  ]);
  return {
    ...Object.fromEntries(bySpelling(entities, capitalize)),
    process: explained((written: unknown) => state.process(written)),
    chainIds: project.chains.map(({ id }) => id),
    get chains() {
      return state.chains();
    },
  };
});
