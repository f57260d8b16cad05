import { relative } from "node:path";
import type { Command } from "commander";
import type { GlobalOptions } from "../global-options.js";

export function define(command: Command): void {
  command
    .description("the stored results of effects")
    .command("save")
    .description("write them to .envio/cache, from where they fill a new or reset database")
    .action(() => save(command.optsWithGlobals<GlobalOptions>()));
}

async function save(options: GlobalOptions): Promise<void> {
  const { saveEffects } = await import("../../runtime/store/save-effects.js");
  const { withDatabase } = await import("../docker/migrate.js");
  const { locateProject } = await import("../project/locate-project.js");
  const { root, env } = locateProject(options, process.env);
  await withDatabase(root, env, async ({ database, schemaName, logger }) => {
    const saved = await saveEffects(database, schemaName, root);
    for (const { file, results } of saved) logger.info(`${relative(root, file)}: ${results} stored.`);
    if (saved.length === 0) logger.info(`No effect has stored results in ${database.description}.`);
  });
}
