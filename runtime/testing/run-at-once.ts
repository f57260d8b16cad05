import { Journal } from "../engine/entities/journal.js";
import { Loader } from "../engine/entities/loader.js";
import { TableAccess } from "../engine/entities/table-access.js";
import { TableCache } from "../engine/entities/table-cache.js";
import { addressSet } from "../engine/feed/address-book.js";
import type { Handler, RegisterScope, Scope } from "../engine/handler.js";
import { SluiceError } from "../model/errors.js";
import type { Project } from "../model/project.js";
import { isThenable } from "../model/values.js";
import type { Source } from "../sources/source.js";
import type { MemoryStore } from "./memory-store.js";
import { realTime } from "./real-time.js";
import { type Handled, Recorder } from "./recorder.js";
import { subscriptionsOf } from "./run-engine.js";
import { itemsOf, type Simulated } from "./simulated-source.js";
import { testLogger } from "./test-logger.js";

export type SyncRun = {
  readonly chainId: number;
  readonly handlers: readonly Handler[];
  readonly simulated: Simulated;
  readonly canonicalAddress: Source["canonicalAddress"];
};

function refuseWaiting(result: unknown, { name }: Handler): void {
  if (!isThenable(result)) return;
  result.then(undefined, () => {});
  throw new SluiceError(`The handler of ${name} is asynchronous, so processEvent cannot wait for it.`, {
    hint: "Await processEventAsync instead.",
  });
}

function scopeOn(store: MemoryStore, chainId: number): Scope {
  const journal = new Journal();
  const loader = new Loader(store.openAt([]), realTime, () => {});
  const entities = store.tables.map((table, position) => {
    const cache = new TableCache(position, table.codec, true);
    cache.reveal();
    for (const row of table.all()) cache.write(cache.slotOf(row.id), row);
    return new TableAccess(cache, loader, journal, false);
  });
  return {
    isPreload: false,
    chainId,
    logger: testLogger(),
    entities,
    effect: () => Promise.reject(new SluiceError("A synchronous handler cannot call an effect.")),
    isReady: () => false,
    registrations: (id) => store.registrations.filter((one) => one.chainId === id),
    savepoint() {
      const mark = journal.length;
      return () => journal.revertTo(mark);
    },
  };
}

/**
 * The engine's step for one item, with every row already in its cache so that nothing has to be awaited. Contracts go
 * into the store; the writes are left to the caller.
 */
export function runAtOnce(
  project: Project,
  store: MemoryStore,
  { chainId, handlers, simulated, canonicalAddress }: SyncRun,
): Handled[] {
  const recorder = new Recorder(project);
  const scope = scopeOn(store, chainId);
  const registerScope: RegisterScope = {
    chainId,
    logger: scope.logger,
    addContract(contract, written) {
      const address = canonicalAddress(written);
      const isKnown = store.registrations.some(
        (known) => known.chainId === chainId && known.contract === contract && known.address === address,
      );
      if (!isKnown) store.registrations.push({ chainId, contract, address, blockNumber: simulated.blockNumber });
    },
  };
  const addresses = addressSet(new Map());
  const selection = subscriptionsOf(handlers).map((subscription) => ({ subscription, addresses }));
  for (const item of itemsOf([simulated], selection)) {
    const handler = handlers[item.subscription.id];
    if (handler === undefined) continue;
    refuseWaiting(handler.register?.(item, registerScope), handler);
    refuseWaiting(recorder.watch(handler).handle?.(item, scope), handler);
  }
  return recorder.handled;
}
