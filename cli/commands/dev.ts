import type { Command } from "commander";
import { exit } from "../exit.js";
import { stopSignal } from "../run/signals.js";

export function define(command: Command): void {
  command
    .description("generate code, index, serve the API, and index again whenever a file is saved")
    .option("-r, --restart", "delete the stored data now and after each save, also on a PostgreSQL server")
    .option("--docker", "run PostgreSQL and Hasura in Docker containers")
    .option("--cache", "keep final chain data on this machine, for the next re-index (the default)")
    .option("--no-cache", "read everything from the node")
    .option("--profile", "say where the time went, on reaching the head or stopping")
    .action(async ({ profile }: { profile?: boolean }) => {
      if (profile) process.env.ENVIO_PROFILE = "true";
      const signal = stopSignal();
      const { dev } = await import("../dev/dev.js");
      await dev(command.optsWithGlobals(), signal);
      exit(0);
    });
}
