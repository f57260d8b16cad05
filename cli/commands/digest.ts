import { type Command, InvalidArgumentError } from "commander";
import { SluiceError } from "../../runtime/model/errors.js";
import type { Digest } from "../../runtime/store/digest.js";
import type { GlobalOptions } from "../global-options.js";

type Options = GlobalOptions & { readonly json?: boolean; readonly block?: number; readonly chain?: number };

export function define(command: Command): void {
  command
    .description("print a hash of the stored entities, to compare two deployments")
    .option("--block <number>", "as they stood after this block (needs save_full_history)", upTo(2 ** 31 - 1))
    .option("--chain <id>", "that block's chain, where there are several", upTo(Number.MAX_SAFE_INTEGER))
    .option("--json", "print JSON")
    .action(() => digest(command.optsWithGlobals<Options>()));
}

function upTo(max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from 0 to ${max}.`);
  };
}

async function digest(options: Options): Promise<void> {
  const { block, chain: chainId } = options;
  if (block === undefined && chainId !== undefined) throw new SluiceError("--chain needs --block.");
  const { readDigest } = await import("../../runtime/store/digest.js");
  const { withDatabase } = await import("../docker/migrate.js");
  const { locateProject } = await import("../project/locate-project.js");
  const { root, env } = locateProject(options, process.env);
  await withDatabase(root, env, async ({ database, schemaName }) => {
    const result = await readDigest(
      database.readPool,
      schemaName,
      block === undefined ? undefined : { chainId, block },
    );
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
