import type { Command } from "commander";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command
    .description("run hasura-cli on this project's metadata; all that follows is passed to it")
    .argument("[args...]", "for example: console, or metadata apply")
    .allowUnknownOption();

  const args = argumentsAfter(command, process.argv.slice(2));
  if (args === undefined) return;
  // Otherwise `-o` and `--version` would be read as ours wherever they stand.
  command.parent?.enablePositionalOptions();
  command.helpOption(false).action(async () => {
    const { runHasuraCli } = await import("../hasura/run-hasura-cli.js");
    process.exitCode = await runHasuraCli(args, command.optsWithGlobals<GlobalOptions>(), process.env);
  });
}

/** What follows the command's name, exactly as typed. Undefined if another command was asked for. */
function argumentsAfter(command: Command, argv: readonly string[]): string[] | undefined {
  const takingValues = command.parent?.options.filter(({ required }) => required) ?? [];
  let at = 0;
  while (argv[at]?.startsWith("-"))
    at += takingValues.some(({ short, long }) => [short, long].includes(argv[at])) ? 2 : 1;
  return argv[at] === command.name() ? argv.slice(at + 1) : undefined;
}
