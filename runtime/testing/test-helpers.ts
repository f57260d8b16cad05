import { rulesOf } from "../dialects/catalog.js";
import type { Program } from "../engine/handler.js";
import { SluiceError } from "../model/errors.js";
import { bySpelling, capitalize } from "../model/names.js";
import type { Chain, Contract, Project } from "../model/project.js";
import { type Fields, isFields, readOptions, show } from "../model/values.js";
import { canonicalAddress } from "../sources/evm/address.js";
import { isBlockNumber } from "./block-number.js";
import { createMockEvent, type EventKind, simulateMockEvent } from "./evm/mock-event.js";
import { stubbedReader } from "./evm/stub-client.js";
import { MemoryStore } from "./memory-store.js";
import { mockDbOf, type Processors, storeOf } from "./mock-db.js";
import type { Handled } from "./recorder.js";
import { runAtOnce, type SyncRun } from "./run-at-once.js";
import { runEngine, unrestricted } from "./run-engine.js";
import { simulatedSource } from "./simulated-source.js";
import { explained } from "./test-error.js";
import { programOf } from "./test-program.js";
import { testProject } from "./test-project.js";
import { readRequests, TestRun } from "./test-run.js";

type MockEvent = { readonly kind: EventKind; readonly event: Fields };

/** Events say nothing of their kind in the older dialects, so `processEvents` knows them by identity. */
const kinds = new WeakMap<object, EventKind>();

/** A mock event reaches its handler whatever its chain, address and parameters are. */
function planRun({ kind, event }: MockEvent, program: Program): SyncRun {
  const chainId = isBlockNumber(event.chainId) ? event.chainId : kind.chainId;
  const handlersOn = (id: number): SyncRun["handlers"] =>
    program.handlersFor(id).filter(({ subscription }) => subscription.trigger === kind.trigger);
  const handlers = handlersOn(handlersOn(chainId).length > 0 ? chainId : kind.chainId);
  return { chainId, handlers, simulated: simulateMockEvent(kind, event), canonicalAddress };
}

/** A chain on which any contract can be registered. */
function openChain({ chains, contracts }: Project, id: number): Chain {
  const chain = chains.find((one) => one.id === id) ?? chains[0];
  if (chain === undefined) throw new Error("The project has no chain.");
  const absent = contracts.filter(({ name }) => !chain.contracts.some(({ contract }) => contract === name));
  return {
    ...chain,
    id,
    contracts: [...chain.contracts, ...absent.map(({ name }) => ({ contract: name, addresses: [] }))],
  };
}

/** A mock database gives back the very keys that a handler set, since tests compare whole rows. */
function keepAsWritten(store: MemoryStore, handled: readonly Handled[]): MemoryStore {
  for (const write of handled.flatMap(({ writes }) => writes)) {
    if (write.kind === "set") store.table(write.entity).set(write.written);
    else store.table(write.entity).delete(write.id);
  }
  return store;
}

async function processAll(
  project: Project,
  before: MemoryStore,
  events: readonly MockEvent[],
  client: unknown,
): Promise<MemoryStore> {
  const reader = stubbedReader(client);
  const program = await programOf(project).load();
  const store = before.clone();
  for (const event of events) {
    const { chainId, handlers, simulated } = planRun(event, program);
    const block = simulated.blockNumber;
    const range = {
      chain: openChain(project, chainId),
      source: { ...simulatedSource([simulated], block, canonicalAddress), reader },
      handlers: handlers.map(unrestricted),
      fromBlock: block,
      toBlock: block,
    };
    keepAsWritten(store, await runEngine(project, store, [range]));
  }
  return store;
}

/** As the test indexer's `process`. A mock database has no progress, so each call starts anew. */
async function processChains(project: Project, before: MemoryStore, written: unknown): Promise<MemoryStore> {
  const requests = readRequests(written, project);
  const store = before.clone();
  const run = new TestRun({ project, store, program: await programOf(project).load(), progress: new Map() });
  try {
    for (const request of requests) {
      const range = await run.rangeOf(request);
      if (range.fromBlock <= range.toBlock) keepAsWritten(store, await runEngine(project, store, [range], run.signal));
    }
    return store;
  } finally {
    await run.close();
  }
}

function readEvents(events: unknown): MockEvent[] {
  if (!Array.isArray(events)) throw new SluiceError(`processEvents takes an array of events, not ${show(events)}.`);
  return events.map((event: unknown, position) => {
    const kind = isFields(event) ? kinds.get(event) : undefined;
    if (isFields(event) && kind !== undefined) return { kind, event };
    throw new SluiceError(`Event ${position} of processEvents does not come from createMockEvent.`, {
      hint: "Pass the very object that it returned, not a copy.",
    });
  });
}

function eventHelpers(project: Project, kind: EventKind, process: Processors): object {
  const name = `${kind.contract}.${kind.trigger.name}.processEvent`;
  function read(written: unknown): { store: MemoryStore; mock: MockEvent; client: unknown } {
    const keys = ["event", "mockDb", "chainId", "client"];
    const { event, mockDb, chainId, client } = readOptions(written, `The argument of ${name}`, keys);
    if (!isFields(event)) throw new SluiceError(`"event" of ${name} must be an event, not ${show(event)}.`);
    return {
      store: storeOf(mockDb),
      mock: { kind, event: chainId === undefined ? event : { ...event, chainId } },
      client,
    };
  }
  const processLater = explained(async (written: unknown) => {
    const { store, mock, client } = read(written);
    return mockDbOf(project, await processAll(project, store, [mock], client), process);
  });
  const processAtOnce = explained((written: unknown) => {
    const { store, mock } = read(written);
    const next = store.clone();
    const handled = runAtOnce(project, next, planRun(mock, programOf(project).loadAtOnce()));
    return mockDbOf(project, keepAsWritten(next, handled), process);
  });
  return {
    createMockEvent: explained((written: unknown) => {
      const event = createMockEvent(kind, written);
      kinds.set(event, kind);
      return event;
    }),
    processEvent: rulesOf(project.dialect).processesAtOnce ? processAtOnce : processLater,
    processEventAsync: processLater,
  };
}

function contractHelpers(project: Project, { name, triggers }: Contract, process: Processors): object {
  const home = project.chains.find(({ contracts }) => contracts.some(({ contract }) => contract === name));
  const chainId = (home ?? project.chains[0])?.id ?? 0;
  const isFlat = rulesOf(project.dialect).flatEvents;
  const events = triggers.map((trigger): [string, object] => [
    trigger.name,
    eventHelpers(project, { contract: name, trigger, chainId, isFlat }, process),
  ]);
  return Object.fromEntries(bySpelling(events, capitalize));
}

/** `MockDb`, and each contract's events. */
export const buildTestHelpers = explained((): object => {
  const project = testProject();
  programOf(project).loadEarly();
  const process: Processors = {
    async events(store, events, options) {
      const { client } = readOptions(options, "The options of processEvents", ["client"]);
      return processAll(project, store, readEvents(events), client);
    },
    chains: (store, options) => processChains(project, store, options),
  };
  const contracts = project.contracts.map((one): [string, object] => [
    one.name,
    contractHelpers(project, one, process),
  ]);
  return {
    ...Object.fromEntries(bySpelling(contracts, capitalize)),
    MockDb: { createMockDb: () => mockDbOf(project, new MemoryStore(project), process) },
  };
});
