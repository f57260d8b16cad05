import type { Command } from "commander";
import type { AdoptOptions } from "../adopt/adopt.js";

export function define(command: Command): void {
  command
    .description("move an Envio project to Sluice: write compat into its config, and swap the dependency")
    .option("--dry-run", "print the changes, and make none")
    .action(async () => {
      const { adopt } = await import("../adopt/adopt.js");
      await adopt(command.optsWithGlobals<AdoptOptions>(), process.env, console.log);
    });
}
