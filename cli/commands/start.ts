import { type Command, Option } from "commander";
import { exit } from "../exit.js";
import { stopSignal } from "../run/signals.js";

export function define(command: Command): void {
  command
    .description("index from where it stopped, follow the head and serve the API")
    .option("-r, --restart", "delete the stored data and index from the start")
    .option("--redeploy", "index a changed project beside the live tables, and take over once caught up")
    .option("--exit-at-end", "exit once every chain has reached its end_block")
    .option("--chains <ids>", "index only these chains, such as 1,10, and leave the others to other processes")
    .option("--cache", "keep final chain data on this machine, for the next re-index")
    .option("--no-cache", "read everything from the node (the default without --redeploy)")
    .option("--profile", "say where the time went, on reaching the head or stopping")
    .addOption(new Option("-b, --bench").hideHelp())
    .action(async ({ profile, bench }: { profile?: boolean; bench?: boolean }) => {
      if (profile || bench) process.env.ENVIO_PROFILE = "true";
      const signal = stopSignal();
      const { start } = await import("../run/start.js");
      await start(command.optsWithGlobals(), signal);
      exit(0);
    });
}
