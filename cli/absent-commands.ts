import type { Command } from "commander";
import { SluiceError } from "../runtime/model/errors.js";

const DOCS_HINT = "The manual is in node_modules/envio/docs.";

/** Envio's commands that Sluice lacks, and what to use instead. */
const hints = {
  "benchmark-summary": 'Use "envio metrics" while the indexer runs.',
  skills: DOCS_HINT,
  tools: DOCS_HINT,
};

/** They are hidden from the help, and say that they are missing instead of looking like a slip. */
export function defineAbsentCommands(program: Command): void {
  for (const [name, hint] of Object.entries(hints)) {
    program
      .command(name, { hidden: true })
      .allowUnknownOption()
      .allowExcessArguments()
      .action(() => {
        throw new SluiceError(`Sluice does not have Envio's command "${name}".`, { hint });
      });
  }
}
