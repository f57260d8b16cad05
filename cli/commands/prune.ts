import type { Command } from "commander";
import type { GlobalOptions } from "../global-options.js";

type Options = GlobalOptions & { readonly next?: boolean };

export function define(command: Command): void {
  command
    .description("drop the version that is kept for a rollback")
    .option("--next", "drop the unfinished build of a redeploy instead")
    .action(() => prune(command.optsWithGlobals<Options>()));
}

async function prune(options: Options): Promise<void> {
  const { pruneVersions } = await import("../../runtime/store/versions/drop-version.js");
  const { withDatabase } = await import("../docker/migrate.js");
  const { locateProject } = await import("../project/locate-project.js");
  const { root, env } = locateProject(options, process.env);
  await withDatabase(root, env, async ({ database, schemaName, logger }) => {
    const slot = options.next ? "next" : "previous";
    const [pruned] = await pruneVersions(database.pool, schemaName, [slot]);
    logger.info(pruned ? `Dropped the ${slot} version from "${pruned.schemaName}".` : `There is no ${slot} version.`);
  });
}
