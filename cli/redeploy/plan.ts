import { deploymentOf } from "../../runtime/store/deployment.js";
import { ensureGenerated } from "../codegen/ensure-generated.js";
import { withDatabase } from "../docker/migrate.js";
import type { GlobalOptions } from "../global-options.js";
import { loadProject } from "../project/load-project.js";
import { withStartBlocks } from "../run/start-blocks.js";
import { describePlan } from "./describe-plan.js";
import { readHandlerCode } from "./handler-code.js";
import { EXIT_CODES, makePlan } from "./make-plan.js";

export async function plan(options: GlobalOptions & { readonly json?: boolean }): Promise<void> {
  const { project: configured, env, warnings } = loadProject(options, process.env);
  await ensureGenerated(configured);
  const code = await readHandlerCode(configured);
  // Log lines would spoil the JSON.
  const logging = options.json ? { LOG_LEVEL: "silent" } : {};
  await withDatabase(configured.paths.root, { ...env, ...logging }, async ({ database, schemaName, logger }) => {
    for (const warning of warnings) logger.warn(warning);
    const { signal } = new AbortController();
    const project = await withStartBlocks(configured, { database, schemaName, reset: false, logger, signal });
    const result = await makePlan(database.pool, schemaName, deploymentOf(project, code));
    process.stdout.write(`${options.json ? JSON.stringify(result, null, 2) : describePlan(result)}\n`);
    process.exitCode = EXIT_CODES[result.needs];
  });
}
