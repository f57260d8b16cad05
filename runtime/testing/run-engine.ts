import type { Handler } from "../engine/handler.js";
import { Indexer } from "../engine/indexer.js";
import type { BlockRange, Subscription } from "../model/item.js";
import type { Chain, Project } from "../model/project.js";
import type { Source } from "../sources/source.js";
import type { MemoryStore } from "./memory-store.js";
import { realTime } from "./real-time.js";
import { type Handled, Recorder } from "./recorder.js";
import { testLogger } from "./test-logger.js";

export type ChainRange = BlockRange & {
  readonly chain: Chain;
  readonly source: Source;
  readonly handlers: readonly Handler[];
};

/** Simulated items reach their handlers from any address and in any block, as if the test had registered the contract. */
export function unrestricted(handler: Handler): Handler {
  return { ...handler, subscription: { ...handler.subscription, wildcard: true } };
}

/** What the handlers ask of a source. The engine makes the items of block handlers itself. */
export function subscriptionsOf(handlers: readonly Handler[]): Subscription[] {
  const all = handlers.map(({ subscription }, id) => ({ ...subscription, id }));
  return all.filter((one): one is Subscription => one.trigger.kind !== "block");
}

/** Indexes the ranges into the store, and gives what was handled. It rejects with the signal's reason if that aborts. */
export async function runEngine(
  project: Project,
  store: MemoryStore,
  ranges: readonly ChainRange[],
  signal: AbortSignal = new AbortController().signal,
): Promise<Handled[]> {
  const recorder = new Recorder(project);
  const handlers = new Map(ranges.map(({ chain, handlers }) => [chain.id, handlers.map((one) => recorder.watch(one))]));
  const chains = ranges.map(({ chain, source, fromBlock, toBlock }) => ({
    chain: { ...chain, startBlock: fromBlock, endBlock: toBlock, blockLag: 0, reorgDepth: 0 },
    source,
  }));
  const schema = { ...project.schema, entities: store.tables.map(({ codec }) => codec.entity) };
  const indexer = new Indexer({
    project: { ...project, schema, rollbackOnReorg: false },
    program: { handlersFor: (chainId) => handlers.get(chainId) ?? [] },
    chains,
    store: store.openAt(chains.map(({ chain }) => chain)),
    logger: testLogger(),
    clock: realTime,
    exitAtEnd: true,
  });
  await indexer.run(signal);
  signal.throwIfAborted();
  return recorder.handled;
}
