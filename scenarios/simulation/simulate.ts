import { inspect } from "node:util";
import { messageOf, SluiceError } from "../../runtime/model/errors.js";
import { disturbCache } from "./cache.js";
import type { Chain } from "./chain.js";
import type { SimulationDatabase } from "./database.js";
import { Failure } from "./failure.js";
import { type IndexerProcess, startProcess } from "./indexer-process.js";
import { Random } from "./random.js";
import { storedChain } from "./referee.js";
import type { Action, HandlerPlan, Scenario, Step } from "./scenario.js";
import { World } from "./world.js";

export type Outcome = { readonly failure: Failure | undefined; readonly trace: readonly string[] };

const STOP_MS = 60_000;
const DELAYED_START = 7;
/** While the indexer catches up, each chain gets an empty block this often, and at most this many. */
const QUIET_BLOCK_MS = 5_000;
const QUIET_BLOCKS = 200;
/** What the indexer takes for final when nothing tells it. */
const ASSUMED_DEPTH = 200;

export async function simulate(scenario: Scenario, server: SimulationDatabase): Promise<Outcome> {
  const world = new World(scenario, server);
  const { scheduler } = world;
  const uncaught = (error: unknown): void => scheduler.fail(new Failure("uncaught", inspect(error)));
  process.on("unhandledRejection", uncaught);
  try {
    await new Director(world).play();
    return { failure: undefined, trace: scheduler.trace };
  } catch (failure) {
    if (!(failure instanceof Failure)) throw failure;
    return { failure, trace: scheduler.trace };
  } finally {
    process.off("unhandledRejection", uncaught);
  }
}

/** Plays a scenario's steps, lets the indexer catch up, and judges the end. */
class Director {
  readonly #world: World;
  /** Before any edit. */
  readonly #handlers: readonly HandlerPlan[];
  readonly #started: IndexerProcess[] = [];
  #running: IndexerProcess | undefined;

  constructor(world: World) {
    this.#world = world;
    this.#handlers = world.scenario.handlers;
  }

  async play(): Promise<void> {
    const world = this.#world;
    for (const step of world.scenario.steps) {
      const calls = world.storeCalls + (step.afterCalls ?? Infinity);
      await world.scheduler.run(step.afterMs, () => world.storeCalls >= calls);
      await this.#reap();
      await this.#take(step);
    }
    await this.#catchUp();
    world.referee.checkFinal(await world.inspect());
    await world.inspectPast();
    if (world.scenario.cache !== undefined) await this.#reindexFromCache(world.scenario.cache.replacedAbove);
    const open = world.chains.find(({ plan }) => plan.endBlock === undefined);
    if (world.scenario.deepFork !== undefined && open !== undefined) await this.#forkBelowWindow(open);
    else await this.#stop();
    world.referee.checkCommitted(await world.inspect());
  }

  async #take({ afterMs, afterCalls, ...action }: Step): Promise<void> {
    const { scheduler, chains, scenario, server, referee, starts, disk } = this.#world;
    scheduler.note(`step ${JSON.stringify(action)}`);
    switch (action.kind) {
      case "mine":
        return chains[action.chain % chains.length]?.mine(action.blocks);
      case "fork":
        return chains[action.chain % chains.length]?.fork(action.drop, action.blocks);
      case "start":
        return this.#start(action);
      case "reindex":
        return this.#reindex(action);
      case "damage-cache":
      case "fill-disk":
      case "drop-cached":
        return disturbCache(disk, action, new Random(scenario.seed, "disk", scheduler.now));
      case "stop":
        return this.#stop();
      case "crash":
        this.#running?.kill();
        this.#running = undefined;
        return;
      case "outside-write": {
        const label = String(scheduler.now);
        if (scenario.shared && starts > 0) referee.noteLabels(await server.labelNotes(label), label);
      }
    }
  }

  async #start(options: { exitAtEnd?: boolean; reset?: boolean } = {}): Promise<void> {
    this.#running = await startProcess(this.#world, options);
    this.#started.push(this.#running);
  }

  async #reindex({ killed, without, delayed }: Omit<Action & { kind: "reindex" }, "kind">): Promise<void> {
    if (!killed) await this.#stop();
    // A writer that has been replaced may still be running.
    for (const process of this.#started.splice(0)) process.kill();
    const edited = this.#handlers.map((plan, i) => (i === delayed ? { ...plan, fromBlock: DELAYED_START } : plan));
    this.#world.edit(edited.filter((_, i) => i !== without));
    await this.#start({ reset: true });
  }

  async #reindexFromCache(replacedAbove: number | undefined): Promise<void> {
    const world = this.#world;
    await this.#stop();
    const [chain] = world.chains;
    if (replacedAbove !== undefined && chain !== undefined) {
      const ancestor = chain.current.blocks.findLastIndex((block, number) => block && number <= replacedAbove);
      world.scheduler.note(`chain ${chain.plan.id} is replaced above block ${ancestor}`);
      chain.replaceAbove(ancestor, chain.head - ancestor);
    }
    world.scheduler.note("the last re-index");
    await this.#reindex({});
    await this.#catchUp();
    world.referee.checkFinal(await world.inspect());
    await world.inspectPast();
  }

  async #stop(): Promise<void> {
    const running = this.#running;
    if (running === undefined) return;
    running.stop();
    if (!(await this.#world.scheduler.run(STOP_MS, () => running.ending !== undefined))) {
      throw new Failure("hang", "The indexer did not stop when it was told to.");
    }
    if (running.ending?.kind === "threw") throw stopped(running.ending.error);
    this.#running = undefined;
  }

  /** Left alone, an indexer ends only when it has committed every chain's end block. */
  async #reap(): Promise<void> {
    const ending = this.#running?.ending;
    if (ending === undefined) return;
    if (ending.kind === "threw") throw stopped(ending.error);
    const snapshot = await this.#world.inspect();
    if (this.#world.chains.some((chain) => storedChain(snapshot, chain).progress !== chain.plan.endBlock)) {
      throw new Failure("stopped", "The indexer returned before the end.");
    }
    this.#running = undefined;
  }

  /** The chains go on with empty blocks, until all their logs are final and no undo data is left. Faults go on too. */
  async #catchUp(): Promise<void> {
    const world = this.#world;
    const { chains, scheduler } = world;
    scheduler.note("the chains go quiet");
    const latest = Math.max(...chains.map(({ current }) => current.blocks.at(-1)?.timestamp ?? 0));
    const goals = chains.map((chain) => {
      const { startBlock = 0, endBlock, blockLag = 0, depth, finality } = chain.plan;
      const highest = Math.max(...chain.versions.map(({ blocks }) => blocks.length));
      const goal = endBlock ?? Math.max(highest, startBlock);
      chain.goQuiet(latest + 1);
      chain.mine(Math.max(0, goal - chain.head) + blockLag + 1 + (finality === "unknown" ? ASSUMED_DEPTH : depth));
      return { chain, goal };
    });
    const isDone = (): boolean => {
      const { committed } = world;
      return (
        committed?.undoRows === 0 && goals.every(({ chain, goal }) => storedChain(committed, chain).settled >= goal)
      );
    };
    for (let blocks = 0; blocks < QUIET_BLOCKS; blocks++) {
      await this.#reap();
      if (this.#running === undefined) await this.#start();
      if (await scheduler.run(QUIET_BLOCK_MS, isDone)) return;
      for (const chain of chains) chain.mine(1);
    }
    const status = JSON.stringify(this.#running?.indexer.status().chains);
    throw new Failure(
      "hang",
      `The indexer did not catch up, or kept ${world.committed?.undoRows} undo rows: ${status}`,
    );
  }

  async #forkBelowWindow(chain: Chain): Promise<void> {
    const world = this.#world;
    if (world.scenario.deepFork === "while-stopped") await this.#stop();
    const { settled } = storedChain(await world.inspect(), chain);
    const ancestor =
      chain.current.blocks.findLastIndex((block, number) => block !== undefined && number <= settled) - 1;
    world.scheduler.note(`chain ${chain.plan.id} forks after its final block ${ancestor}`);
    chain.replaceAbove(ancestor, chain.head - ancestor + 1);
    if (this.#running === undefined) await this.#start();
    for (let blocks = 0; blocks < QUIET_BLOCKS && this.#running?.ending === undefined; blocks++) {
      await world.scheduler.run(QUIET_BLOCK_MS, () => this.#running?.ending !== undefined);
      chain.mine(1);
    }
    const ending = this.#running?.ending;
    if (ending?.kind !== "threw") throw new Failure("not-stopped", "A fork below the window did not stop the indexer.");
    const isClear = new RegExp(`^Chain ${chain.plan.id}: block \\d+ has been replaced`).test(messageOf(ending.error));
    if (!(ending.error instanceof SluiceError && isClear)) throw stopped(ending.error);
  }
}

function stopped(error: unknown): Failure {
  return new Failure(
    "stopped",
    `The indexer stopped: ${error instanceof SluiceError ? error.message : inspect(error)}`,
  );
}
