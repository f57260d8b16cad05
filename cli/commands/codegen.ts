import { relative } from "node:path";
import { type Command, Option } from "commander";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command
    .description("write the types of entities and events, and a stub for each missing handler file")
    .addOption(new Option("-c <path>", "the same as --config").hideHelp())
    .action(async ({ c: config }: { c?: string }) => {
      const { loadProject } = await import("../project/load-project.js");
      const { project, warnings } = loadProject({ config, ...command.optsWithGlobals<GlobalOptions>() }, process.env);
      for (const warning of warnings) console.error(`warning: ${warning}`);

      const { generate } = await import("../codegen/generate.js");
      const { stubs } = await generate(project, { stubs: true });
      const { root, output } = project.paths;
      for (const stub of stubs)
        console.log(`Wrote a handler stub, since the file was missing: ${relative(root, stub)}`);
      console.log(`Generated code is up to date in ${relative(root, output)}.`);
    });
}
