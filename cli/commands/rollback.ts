import type { Command } from "commander";

export function define(command: Command): void {
  command.description("make the version before the last redeploy live again").action(async () => {
    const { rollback } = await import("../redeploy/rollback.js");
    await rollback(command.optsWithGlobals());
  });
}
