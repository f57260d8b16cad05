import { Command } from "commander";
import { packageVersion } from "../runtime/model/package-version.js";
import { defineAbsentCommands } from "./absent-commands.js";

/** A command's file adds its flags and action. What the action needs, it imports when it runs. */
type CommandModule = { define(command: Command): void };

const commands: Record<string, () => Promise<CommandModule>> = {
  init: () => import("./commands/init.js"),
  adopt: () => import("./commands/adopt.js"),
  codegen: () => import("./commands/codegen.js"),
  dev: () => import("./commands/dev.js"),
  start: () => import("./commands/start.js"),
  plan: () => import("./commands/plan.js"),
  rollback: () => import("./commands/rollback.js"),
  prune: () => import("./commands/prune.js"),
  serve: () => import("./commands/serve.js"),
  cache: () => import("./commands/cache.js"),
  effects: () => import("./commands/effects.js"),
  digest: () => import("./commands/digest.js"),
  local: () => import("./commands/local.js"),
  stop: () => import("./commands/stop.js"),
  hasura: () => import("./commands/hasura.js"),
  substrate: () => import("./commands/substrate.js"),
  metrics: () => import("./commands/metrics.js"),
  config: () => import("./commands/config.js"),
};

/** Loads only the command that the arguments name, or all if they name none. */
export async function createProgram(args: readonly string[]): Promise<Command> {
  const program = new Command("envio")
    .description("Sluice turns a chain's events into PostgreSQL tables behind a GraphQL API.")
    .version(packageVersion())
    .option("-d, --directory <path>", "the project's folder (default: the current one)")
    .option("--config <path>", "the config file, relative to that folder (default: config.yaml)")
    .option("-o, --output-directory <path>", "where generated code goes (default: generated)")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see the commands and flags.");

  const all = Object.entries(commands);
  const named = all.filter(([name]) => name === args[0]);
  for (const [name, load] of named.length > 0 ? named : all) (await load()).define(program.command(name));
  defineAbsentCommands(program);
  return program;
}
