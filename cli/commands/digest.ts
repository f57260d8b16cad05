import type { Command } from "commander";
import type { Digest } from "../../runtime/store/digest.js";
import type { GlobalOptions } from "../global-options.js";

type Options = GlobalOptions & { readonly json?: boolean };

export function define(command: Command): void {
  command
    .description("print a hash of the stored entities, to compare two deployments")
    .option("--json", "print JSON")
    .action(() => digest(command.optsWithGlobals<Options>()));
}

async function digest(options: Options): Promise<void> {
  const { readDigest } = await import("../../runtime/store/digest.js");
  const { withDatabase } = await import("../docker/migrate.js");
  const { locateProject } = await import("../project/locate-project.js");
  const { root, env } = locateProject(options, process.env);
  await withDatabase(root, env, async ({ database, schemaName }) => {
    const result = await readDigest(database.readPool, schemaName);
    process.stdout.write(`${options.json ? JSON.stringify(result, null, 2) : describe(result)}\n`);
  });
}

function describe({ chains, tables, total }: Digest): string {
  return [
    ...chains.map(({ chainId, block }) => `Chain ${chainId} after block ${block}`),
    ...tables.map(({ entity, rows, hash }) => `${hash}  ${entity} (${rows} ${rows === 1 ? "row" : "rows"})`),
    `${total}  total`,
  ].join("\n");
}
