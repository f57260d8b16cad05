import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { SluiceError } from "../../runtime/model/errors.js";
import { keysOf } from "../../runtime/model/values.js";
import type { GlobalOptions } from "../global-options.js";
import type { ImportFlags } from "../import/flags.js";
import {
  checkChoice,
  checkName,
  type Choices,
  type FirstChoices,
  type GivenChoices,
  LANGUAGES,
  PACKAGE_MANAGERS,
  TEMPLATES,
} from "../init/choices.js";

type InitOptions = GlobalOptions &
  ImportFlags & {
    readonly template?: string;
    readonly language?: string;
    readonly name?: string;
    readonly apiToken?: string;
    readonly packageManager?: string;
  };

export function define(command: Command): void {
  const action = (): Promise<void> => init(command.optsWithGlobals<InitOptions>());
  command
    .description("create a project; in a terminal it asks for what the flags leave open")
    .option("-t, --template <name>", keysOf(TEMPLATES).join(", "))
    .option("-l, --language <name>", `${keysOf(LANGUAGES).join(", ")} (default: typescript)`)
    .option("-n, --name <name>", "the project's name (default: its folder's)")
    .option("--api-token <token>", "a HyperSync token, to write to .env")
    .option("--package-manager <name>", `${keysOf(PACKAGE_MANAGERS).join(", ")} (default: npm)`)
    .action(action);
  command.command("template").description("create a project from a template").action(action);
  defineImport(command.command("contract-import"));
}

function defineImport(command: Command): void {
  const action = (source?: ImportFlags["source"]) => (): Promise<void> =>
    init({ ...command.optsWithGlobals<InitOptions>(), source }, "contract-import");
  command
    .description("create a project that stores the events of a contract")
    .option("-c, --contract-address <address>", "the contract's address")
    .option("-b, --blockchain <chain>", "its chain's name or id (default: the node's)")
    .option("-a, --abi-file <path>", "an ABI, or a Hardhat or Foundry artifact")
    .option("--contract-name <name>", "its name in the project")
    .option("-r, --rpc-url <url>", "a node of that chain, to write to .env")
    .option("-s, --start-block <number>", "the first block (default: that of its deployment)")
    .option("--explorer <name>", "sourcify, etherscan or blockscout (default: each in turn)")
    .option("--explorer-url <url>", "another server with that explorer's API")
    .option("--single-contract", "do not ask for more contracts")
    .option("--all-events", "do not ask which events to index")
    .action(action());
  command.command("explorer").description("get the ABI from a block explorer").action(action("explorer"));
  command.command("local").description("read the ABI from a file").action(action("local"));
}

const hasTerminal = (): boolean => process.stdin.isTTY && process.stdout.isTTY;

async function init(options: InitOptions, start?: "contract-import"): Promise<void> {
  const choices = await choose(options, start);
  if (choices === undefined) {
    process.exitCode = 130;
    return;
  }
  const { createProject } = await import("../init/create-project.js");
  const { nextSteps } = await import("../init/next-steps.js");
  const { tarball } = await createProject(choices);
  process.stdout.write(nextSteps(choices, tarball));
}

/** Undefined if the user cancels. */
async function choose(options: InitOptions, start?: "contract-import"): Promise<Choices | undefined> {
  const [given, settings] = [checkFlags(options), checkSettings(options)];
  if (start !== undefined && given.template !== undefined) throw new SluiceError("An import takes no --template.");
  const wanted = start && (await import("../import/flags.js")).checkImportFlags(options);
  const first = await complete({ ...given, template: start ?? given.template });
  if (first === undefined) return undefined;
  if (first.template !== "contract-import") return { ...first, ...settings, template: first.template };
  const { importContracts } = await import("../import/import-contracts.js");
  return importContracts({ ...first, ...settings, template: "blank" }, wanted ?? {}, options, hasTerminal());
}

function checkSettings({
  apiToken,
  packageManager = "npm",
}: InitOptions): Pick<Choices, "variables" | "packageManager"> {
  if (apiToken !== undefined && !/^[\w.~+/=-]*$/.test(apiToken)) {
    throw new SluiceError("--api-token has a space, or another character that no token has.");
  }
  return {
    variables: apiToken ? { ENVIO_API_TOKEN: apiToken } : {},
    packageManager: checkChoice("package manager", PACKAGE_MANAGERS, packageManager),
  };
}

function checkFlags({ directory, name, template, language, config, outputDirectory }: InitOptions): GivenChoices {
  if (config !== undefined || outputDirectory !== undefined) {
    throw new SluiceError("A new project always has config.yaml and generated/.", {
      hint: "Leave out --config and --output-directory.",
    });
  }
  return {
    folder: directory === undefined ? undefined : resolve(directory),
    name: name === undefined ? undefined : checkName(name),
    template: template === undefined ? undefined : checkChoice("template", TEMPLATES, template),
    language: language === undefined ? undefined : checkChoice("language", LANGUAGES, language),
  };
}

/** Undefined if the user cancels. */
async function complete(given: GivenChoices): Promise<FirstChoices | undefined> {
  if (hasTerminal() && Object.values(given).some((value) => value === undefined)) {
    const { askChoices } = await import("../init/ask-choices.js");
    return askChoices(given);
  }
  const { folder = process.cwd(), template, language = "typescript" } = given;
  if (template === undefined) {
    throw new SluiceError("No template was chosen, and there is no terminal to ask in.", {
      hint: `Run: envio init template -t ${keysOf(TEMPLATES).join("|")}`,
    });
  }
  return { folder, name: given.name ?? checkName(basename(folder)), template, language };
}
