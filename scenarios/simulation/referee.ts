import { ENTITIES, isKeptNote, seenId } from "./behaviour.js";
import type { Chain, Version } from "./chain.js";
import type { Past, Snapshot, StoredChain } from "./database.js";
import { Failure } from "./failure.js";
import { readChain, type Reading, tablesAfter } from "./model.js";
import type { Scenario } from "./scenario.js";

/** Holds each committed state against the model. */
export class Referee {
  readonly #scenario: Scenario;
  readonly #chains: readonly Chain[];
  /** What another program has written, by the id of the note. */
  readonly #labels = new Map<string, string>();
  /** Of each chain, what the state that was checked last holds. */
  #readings: readonly Reading[] = [];

  constructor(scenario: Scenario, chains: readonly Chain[]) {
    this.#scenario = scenario;
    this.#chains = chains;
  }

  noteLabels(ids: readonly string[], label: string): void {
    for (const id of ids.filter(isKeptNote)) this.#labels.set(id, label);
  }

  /** The state must be the one that some version of each chain gives, up to that chain's stored progress. */
  checkCommitted(snapshot: Snapshot): void {
    this.#check(snapshot, (chain, { progress }) => ({
      versions: chain.versions.filter(({ blocks }) => blocks.length > progress),
      toBlock: progress,
    }));
    for (const [id, label] of this.#labels) {
      const row = snapshot.Note.find((note) => note.id === id);
      if (row === undefined) this.#labels.delete(id);
      else if (row.label !== label) throw new Failure("wrong-rows", `Note ${id} has lost another program's write.`);
    }
  }

  /** The state must be the one that the whole of today's chains give. */
  checkFinal(snapshot: Snapshot): void {
    this.#check(snapshot, (chain) => ({ versions: [chain.current], toBlock: Infinity }));
  }

  /** At each block of the state that was checked last, `_at` must give what a run that ends there gives. */
  checkPast(past: readonly Past[]): void {
    const whole = this.#readings.flatMap(({ deliveries }) => deliveries);
    // Unordered chains all add to `Total`, so one of its versions can hold what another chain did later.
    const entities = ENTITIES.filter((name) => name !== "Total" || this.#scenario.ordered || this.#chains.length === 1);
    const models = new Map<string, ReturnType<typeof tablesAfter>>();
    for (const { chainId, block, ...stored } of past) {
      const own = whole.filter((one) => one.chainId === chainId && one.blockNumber <= block);
      const time = own.at(-1)?.timestamp ?? -Infinity;
      const others = whole.filter(
        (one) => one.chainId !== chainId && (one.timestamp - time || one.chainId - chainId) < 0,
      );
      const key = `${chainId} ${own.length}`;
      const tables = models.get(key) ?? tablesAfter(this.#scenario, [{ ...NOTHING, deliveries: [...own, ...others] }]);
      models.set(key, tables);
      for (const name of entities) {
        const problem = difference(stored[name].map(describeRow), [...tables[name].values()].map(describeRow));
        if (problem !== undefined) throw new Failure("wrong-rows", `${name}_at(${chainId}, ${block}) ${problem}.`);
      }
    }
  }

  #check(
    snapshot: Snapshot,
    allowed: (chain: Chain, stored: StoredChain) => { versions: Version[]; toBlock: number },
  ): void {
    const readings = this.#chains.map((chain) => {
      const stored = storedChain(snapshot, chain);
      const { versions, toBlock } = allowed(chain, stored);
      let latest: string | undefined;
      for (const version of versions.toReversed()) {
        const reading = readChain(this.#scenario, chain.plan, version, toBlock);
        const problem = this.#compareChain(snapshot, stored, reading);
        if (problem === undefined) return reading;
        latest ??= problem;
      }
      // A chain may start above its head.
      if (stored.progress < (chain.plan.startBlock ?? 0) && latest === undefined) return NOTHING;
      throw new Failure("wrong-rows", `Chain ${stored.id} at block ${stored.progress}: ${latest ?? "no such block"}.`);
    });
    this.#readings = readings;
    const tables = tablesAfter(this.#scenario, readings);
    for (const name of ENTITIES) {
      const problem = difference(snapshot[name].map(describeRow), [...tables[name].values()].map(describeRow));
      if (problem !== undefined) throw new Failure("wrong-rows", `${name} ${problem}.`);
    }
  }

  #compareChain(
    snapshot: Snapshot,
    stored: StoredChain,
    { deliveries, registrations, events }: Reading,
  ): string | undefined {
    const seen = snapshot.Seen.filter((row) => row.chain === stored.id).map((row) => row.id);
    const problem = difference(
      [...seen, ...stored.registrations, `${stored.events} events`, `${stored.rawEvents} raw events`],
      [
        ...deliveries.map(seenId),
        ...registrations,
        `${events} events`,
        `${this.#scenario.rawEvents ? events : 0} raw events`,
      ],
    );
    return problem && `the store ${problem}`;
  }
}

const NOTHING: Reading = { deliveries: [], registrations: [], events: 0 };

export function storedChain({ chains }: Snapshot, { plan }: Chain): StoredChain {
  const stored = chains.find(({ id }) => id === plan.id);
  if (stored === undefined) throw new Failure("wrong-rows", `Chain ${plan.id} has no stored progress.`);
  return stored;
}

function describeRow({ id, chain, scope, digest, rank, tag, sum }: Record<string, unknown>): string {
  return `${id} (${[chain, scope, digest, rank, tag, sum].filter((value) => value != null).join(" ")})`;
}

function difference(actual: readonly string[], expected: readonly string[]): string | undefined {
  const [has, wanted] = [new Set(actual), new Set(expected)];
  const extra = actual.filter((entry) => !wanted.has(entry)).sort();
  const missing = expected.filter((entry) => !has.has(entry));
  if (extra.length + missing.length === 0) return actual.length === expected.length ? undefined : "has an entry twice";
  return `has [${extra.slice(0, 4).join(", ")}] where the model has [${missing.slice(0, 4).join(", ")}]`;
}
