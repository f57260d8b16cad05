import { randomInt } from "node:crypto";
import { readFileSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import { type SimulationDatabase, startDatabase } from "./database.js";
import { generate } from "./generate.js";
import type { Scenario } from "./scenario.js";
import { shrink } from "./shrink.js";
import { simulate } from "./simulate.js";

type Options = { seeds: number; from?: number; scenario?: string; trace?: true; shrink?: true; bail?: true };

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

const options = new Command("simulate")
  .description("Runs the indexer through seeded disturbances, and compares its tables with a naive model.")
  .option("--seeds <count>", "how many seeds to run", wholeNumber, 100)
  .option("--from <seed>", "the first seed (default: a random one)", wholeNumber)
  .option("--scenario <file>", "run a scenario that --shrink has printed, instead of seeds")
  .option("--trace", "print all that happens")
  .option("--shrink", "cut each failing scenario down, and print it")
  .option("--bail", "stop at the first failure")
  .parse()
  .opts<Options>();

async function passes(scenario: Scenario, server: SimulationDatabase): Promise<boolean> {
  const { failure, trace } = await simulate(scenario, server);
  if (options.trace) console.log(trace.join("\n"));
  if (failure === undefined) return true;
  console.log(`Seed ${scenario.seed} fails (${failure.kind}). ${failure.message}`);
  if (options.shrink) {
    const fails = async (simpler: Scenario) => (await simulate(simpler, server)).failure?.kind === failure.kind;
    console.log(JSON.stringify(await shrink(scenario, fails)));
  }
  return false;
}

function* scenarios(): Generator<Scenario> {
  if (options.scenario !== undefined) return yield JSON.parse(readFileSync(options.scenario, "utf8"));
  const { seeds, from = randomInt(1e9) } = options;
  console.log(`Seeds ${from} to ${from + seeds - 1}`);
  for (let seed = from; seed < from + seeds; seed++) yield generate(seed);
}

async function main(): Promise<void> {
  const server = await startDatabase();
  const startedAt = performance.now();
  let [passed, failed, isInterrupted] = [0, 0, false];
  // The server and its folder must not be left behind.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => (isInterrupted = true));
  try {
    for (const scenario of scenarios()) {
      if (await passes(scenario, server)) passed++;
      else failed++;
      if (isInterrupted || (options.bail && failed > 0)) break;
    }
  } finally {
    await server.stop();
  }
  console.log(`${passed} passed, ${failed} failed, in ${Math.round((performance.now() - startedAt) / 1000)} s`);
  process.exitCode = failed > 0 || isInterrupted ? 1 : 0;
}

void main();
