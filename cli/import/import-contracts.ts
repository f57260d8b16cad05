import { cancel, log, outro } from "@clack/prompts";
import { asText } from "../as-text.js";
import type { Choices } from "../init/choices.js";
import { checkPathsAreFree } from "../init/new-files.js";
import type { ImportFlags, Wanted } from "./flags.js";
import { gatherContracts } from "./gather.js";
import { type Questions, withoutTerminal } from "./questions.js";
import { Cancelled, inTerminal } from "./terminal-questions.js";
import { importedFiles } from "./write/imported-files.js";

/** Adds a project's own files to the choices, from the flags and the user's answers. Undefined if the user cancels. */
export async function importContracts(
  choices: Choices,
  wanted: Wanted,
  { allEvents, singleContract }: ImportFlags,
  hasTerminal: boolean,
): Promise<Choices | undefined> {
  // Before the user answers anything in vain.
  checkPathsAreFree(choices.folder, ["README.md", "config.yaml", "package.json"]);
  const asked = hasTerminal ? inTerminal : withoutTerminal;
  const questions: Questions = {
    ...asked,
    ...(allEvents && { events: withoutTerminal.events }),
    ...(singleContract && { next: withoutTerminal.next }),
    // Together they are how a one-line command asks for no questions that it can do without.
    ...(allEvents && singleContract && { name: withoutTerminal.name, rpcUrl: withoutTerminal.rpcUrl }),
  };
  const note = (line: string): void => (hasTerminal ? log.info(asText(line)) : console.log(asText(line)));
  try {
    const contracts = await gatherContracts(wanted, { questions, env: process.env, note });
    if (hasTerminal) outro("Writing the project");
    const deployments = contracts.flatMap((contract) => contract.deployments);
    const nodes = deployments.flatMap(({ chainId, rpcUrl }) =>
      rpcUrl === undefined ? [] : [[`ENVIO_RPC_URL_${chainId}`, rpcUrl] as const],
    );
    const variables = { ...choices.variables, ...Object.fromEntries(nodes) };
    const lacksSource = !("ENVIO_API_TOKEN" in variables) && deployments.some(({ rpcUrl }) => rpcUrl === undefined);
    return { ...choices, ownFiles: importedFiles(contracts), variables, lacksSource };
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    cancel("Nothing was written.");
    return undefined;
  }
}
