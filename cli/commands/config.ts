import type { Command } from "commander";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command
    .description("inspect the config")
    .command("view")
    .description("print the project as JSON, as Sluice has understood it, without URLs or keys")
    .action(async () => {
      const { loadProject } = await import("../project/load-project.js");
      const { project, warnings } = loadProject(command.optsWithGlobals<GlobalOptions>(), process.env);
      for (const warning of warnings) console.error(`warning: ${warning}`);
      const chains = project.chains.map(({ source, ...chain }) => ({
        ...chain,
        source:
          source.kind === "evm"
            ? { kind: source.kind, addressFormat: source.addressFormat }
            : { kind: source.ecosystem, ...source.facts },
      }));
      console.log(JSON.stringify({ ...project, chains }, undefined, 2));
    });
}
