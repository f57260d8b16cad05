import type { Project } from "../../runtime/model/project.js";
import { MemoryDisk } from "../../runtime/sources/cache/memory-disk.fixture.js";
import { Chain } from "./chain.js";
import type { SimulationDatabase, Snapshot } from "./database.js";
import { projectOf } from "./project.js";
import { Referee } from "./referee.js";
import type { HandlerPlan, Scenario } from "./scenario.js";
import { Scheduler } from "./scheduler.js";

/** All that outlives an indexer's process. */
export class World {
  readonly scheduler = new Scheduler();
  readonly disk = new MemoryDisk();
  /** With the handlers that the tables are being filled by. */
  scenario: Scenario;
  readonly server: SimulationDatabase;
  readonly project: Project;
  readonly chains: readonly Chain[];
  referee: Referee;
  /** How many processes have started. The latest holds the lease. */
  starts = 0;
  storeCalls = 0;
  committed: Snapshot | undefined;
  #checked = "";

  constructor(scenario: Scenario, server: SimulationDatabase) {
    this.scenario = scenario;
    this.server = server;
    this.project = projectOf(scenario);
    this.chains = scenario.chains.map((plan) => new Chain(scenario, plan, this.scheduler));
    this.referee = new Referee(scenario, this.chains);
  }

  /** The tables are about to be wiped, and filled by these handlers. */
  edit(handlers: readonly HandlerPlan[]): void {
    this.scenario = { ...this.scenario, handlers };
    this.referee = new Referee(this.scenario, this.chains);
    [this.committed, this.#checked] = [undefined, ""];
  }

  /** Reads what is committed, as any reader could at this moment, and checks it. */
  async inspect(): Promise<Snapshot> {
    const snapshot = (this.committed = await this.server.snapshot());
    const text = JSON.stringify(snapshot);
    if (text === this.#checked) return snapshot;
    this.#checked = text;
    const chains = snapshot.chains.map(
      ({ id, progress, settled, events }) => `chain ${id} at ${progress} (settled ${settled}, ${events} events)`,
    );
    this.scheduler.note(`stored: ${chains.join(", ")}, ${snapshot.undoRows} undo rows`);
    this.referee.checkCommitted(snapshot);
    return snapshot;
  }

  /** Comes after `inspect`. Where history is kept, it checks every block up to each chain's progress. */
  async inspectPast(): Promise<void> {
    if (this.scenario.history) this.referee.checkPast(await this.server.past());
  }
}
