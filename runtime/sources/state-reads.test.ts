import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate } from "node:timers/promises";
import { systemClock as clock } from "../model/clock.js";
import { silentLogger } from "../model/logger.js";
import { AnswerStore } from "./cache/answer-store.js";
import { CacheFolder } from "./cache/cache-folder.js";
import { dropRange } from "./cache/drop.js";
import { MemoryDisk } from "./cache/memory-disk.fixture.js";
import { filesByChain, summarize } from "./cache/summary.js";
import { StateReads } from "./state-reads.js";

const at = (number: number, fork = "a") => ({ number, hash: `${fork}${number}` });

function node(disk?: MemoryDisk) {
  const state = { batches: [] as string[][], warnings: [] as string[], failure: undefined as Error | undefined };
  const reads = new StateReads<string, unknown>({
    clock,
    async fetch(asked) {
      state.batches.push(asked.map(({ block, query }) => `${block.hash} ${query}`));
      if (state.failure) throw state.failure;
      return asked.map(({ block, query }) => (query === "absent" ? undefined : { of: block.hash, value: 1n }));
    },
  });
  const logger = { ...silentLogger, warn: (text: string) => void state.warnings.push(text) };
  const store =
    disk && new AnswerStore({ chainId: 1, clock, folder: new CacheFolder({ disk, maxBytes: 2 ** 30, logger }) });
  if (store) reads.keepOn(store);
  return Object.assign(state, { reads, close: () => store?.close() });
}

async function readAll(disk: MemoryDisk, fork = "a") {
  const { reads, batches, warnings, close } = node(disk);
  const answers = await Promise.all([1, 2, 3].map((n) => reads.read(at(n, fork), n === 2 ? "absent" : "x")));
  await close();
  expect(answers).toEqual([{ of: `${fork}1`, value: 1n }, undefined, { of: `${fork}3`, value: 1n }]);
  return { fetched: batches.flat(), warnings };
}

test("the reads of one turn are fetched together, in block order, and equal ones once", async () => {
  const { reads, batches } = node();
  const later = Promise.resolve().then(() => reads.read(at(1), "y"));
  await Promise.all([reads.read(at(2), "x"), reads.read(at(1), "x"), reads.read(at(2), "x"), later]);
  await Promise.all([reads.read(at(2), "x"), reads.read(at(2, "b"), "x")]);
  expect(batches).toEqual([["a1 x", "a1 y", "a2 x"], ["b2 x"]]);
});

test("a failure is not remembered", async () => {
  const chain = node();
  chain.failure = new Error("No archive.");
  await expect(chain.reads.read(at(1), "x")).rejects.toBe(chain.failure);
  chain.failure = undefined;
  expect(await chain.reads.read(at(1), "x")).toEqual({ of: "a1", value: 1n });
});

test("in a run, a failure goes to the engine and past the handler, and the next run asks again", async () => {
  const chain = node();
  const { signal } = new AbortController();
  const settled = jest.fn();
  chain.failure = new Error("No archive.");
  const failure = await new Promise((fail) => {
    chain.reads.serve({ signal, fail });
    chain.reads.read(at(1), "x").then(settled, settled);
  });
  await setImmediate();
  expect(failure).toBe(chain.failure);
  expect(settled).not.toHaveBeenCalled();
  chain.failure = undefined;
  chain.reads.serve({ signal, fail: settled });
  expect(await chain.reads.read(at(1), "x")).toEqual({ of: "a1", value: 1n });
});

test("a fetch does not run in the context of the handler that asked", async () => {
  const storage = new AsyncLocalStorage<string>();
  const reads = new StateReads({ clock, fetch: async () => [storage.getStore() ?? "the source"] });
  expect(await storage.run("a handler", () => reads.read(at(1), "x"))).toBe("the source");
});

test("the chain cache answers a later process, on the same fork only", async () => {
  const disk = new MemoryDisk();
  expect((await readAll(disk)).fetched).toHaveLength(3);
  expect((await readAll(disk)).fetched).toEqual([]);
  expect((await summarize(disk))[0]?.streams).toEqual([
    { title: "State reads", count: 3, ranges: [{ fromBlock: 1, toBlock: 3 }] },
  ]);
  expect((await readAll(disk, "b")).fetched).toHaveLength(3);
});

test("dropped blocks and damaged files are read again", async () => {
  const disk = new MemoryDisk();
  await readAll(disk);
  disk.damage("flip", 0, 0.9);
  const { fetched, warnings } = await readAll(disk);
  expect(fetched).toHaveLength(3);
  expect(warnings).toEqual([expect.stringContaining("is damaged")]);
  await dropRange(disk, (await filesByChain(disk))[0]!, { fromBlock: 3, toBlock: 9 });
  expect((await readAll(disk)).fetched).toEqual(["a3 x"]);
});
