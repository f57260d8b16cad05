import type { Command } from "commander";

export function define(command: Command): void {
  command
    .description("compare the project with the stored tables, and say what the differences need")
    .option("--json", "print JSON")
    .addHelpText("after", "\nExit codes: 0 nothing, 2 a change in place, 3 changed handlers, 4 a rebuild; 1 a failure.")
    .action(async () => {
      const { plan } = await import("../redeploy/plan.js");
      await plan(command.optsWithGlobals());
    });
}
