import type { Command } from "commander";
import { SluiceError } from "../../runtime/model/errors.js";
import type { SubstrateSettings } from "../../runtime/sources/substrate/settings.js";
import type { GlobalOptions } from "../global-options.js";

type Options = GlobalOptions & { readonly chain?: string; readonly latest?: boolean };

export function define(command: Command): void {
  const metadata = command
    .description("tools for Substrate chains")
    .command("metadata")
    .description("save the metadata of each runtime from the chain's start block on, for codegen to work from")
    .option("--chain <id>", "only this chain (default: every Substrate chain)")
    .option("--latest", "only today's runtime, which needs no archive node")
    .action(() => save(metadata.optsWithGlobals<Options>()));
}

async function save(options: Options): Promise<void> {
  const { chainsOf } = await import("../../runtime/model/ecosystem.js");
  const { loadProject } = await import("../project/load-project.js");
  const { saveMetadata } = await import("../substrate/save-metadata.js");
  const { project, warnings } = loadProject(options, process.env);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  const all = chainsOf<SubstrateSettings>(project, "substrate");
  const chains = all.filter(({ id }) => String(id) === (options.chain ?? String(id)));
  if (chains.length === 0) {
    const hint =
      all.length > 0 ? `It has: ${all.map(({ id }) => id).join(", ")}.` : 'Give a chain "ecosystem: substrate".';
    throw new SluiceError(
      `The config has no Substrate chain${options.chain === undefined ? "" : ` ${options.chain}`}.`,
      { hint },
    );
  }
  for (const chain of chains) await saveMetadata(chain, { onlyLatest: options.latest === true, print: console.log });
  console.log('Commit the files, and run "envio codegen" for their types.');
}
