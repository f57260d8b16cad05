#!/usr/bin/env node
import { Command } from "commander";
import { packageVersion } from "../runtime/model/package-version.js";
import { defineAbsentCommands } from "./absent-commands.js";
import { exit } from "./exit.js";
import { describeFailure } from "./report.js";

/** A command's file adds its flags and action. What the action needs, it imports when it runs. */
type CommandModule = { define(command: Command): void };

const commands: Record<string, () => Promise<CommandModule>> = {
  init: () => import("./commands/init.js"),
  adopt: () => import("./commands/adopt.js"),
  codegen: () => import("./commands/codegen.js"),
  dev: () => import("./commands/dev.js"),
  start: () => import("./commands/start.js"),
  serve: () => import("./commands/serve.js"),
  cache: () => import("./commands/cache.js"),
  effects: () => import("./commands/effects.js"),
  digest: () => import("./commands/digest.js"),
  local: () => import("./commands/local.js"),
  stop: () => import("./commands/stop.js"),
  hasura: () => import("./commands/hasura.js"),
  metrics: () => import("./commands/metrics.js"),
  config: () => import("./commands/config.js"),
};

async function main(args: string[]): Promise<void> {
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
  await program.parseAsync(args, { from: "user" });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`${describeFailure(error)}\n`);
  exit(1);
});
