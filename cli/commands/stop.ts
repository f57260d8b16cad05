import type { Command } from "commander";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command.description("remove the project's containers and delete its development database").action(async () => {
    const { stopProject } = await import("../docker/stop-project.js");
    const { containerOptions } = await import("../docker/container-options.js");
    await stopProject(containerOptions(command.optsWithGlobals<GlobalOptions>()));
  });
}
