import type { Command } from "commander";

export function define(command: Command): void {
  command.description("show or drop the chain data that is kept on this machine");
  command
    .command("show", { isDefault: true })
    .description("list its events and blocks by chain")
    .action(async (_, show: Command) => {
      const { showCache } = await import("../cache/manage.js");
      process.stdout.write(`${await showCache(show.optsWithGlobals())}\n`);
    });
  command
    .command("drop")
    .description("delete all of it, one chain, or a range of blocks")
    .option("--chain <id>", "only this chain")
    .option("--from <block>", "only this block and later ones")
    .option("--to <block>", "only this block and earlier ones")
    .action(async (_, drop: Command) => {
      const { dropCache } = await import("../cache/manage.js");
      process.stdout.write(`${await dropCache(drop.optsWithGlobals())}\n`);
    });
}
