import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { SluiceError } from "../../runtime/model/errors.js";
import type { GlobalOptions } from "../global-options.js";
import {
  checkChoice,
  checkName,
  type Choices,
  type GivenChoices,
  keysOf,
  LANGUAGES,
  TEMPLATES,
} from "../init/choices.js";

type InitOptions = GlobalOptions & { readonly template?: string; readonly language?: string; readonly name?: string };

export function define(command: Command): void {
  const action = (): Promise<void> => init(command.optsWithGlobals<InitOptions>());
  command
    .description("create a project; in a terminal it asks for what the flags leave open")
    .option("-t, --template <name>", keysOf(TEMPLATES).join(", "))
    .option("-l, --language <name>", `${keysOf(LANGUAGES).join(", ")} (default: typescript)`)
    .option("-n, --name <name>", "the project's name (default: its folder's)")
    .action(action);
  command.command("template").description("create a project from a template").action(action);
}

async function init(options: InitOptions): Promise<void> {
  const choices = await complete(checkFlags(options));
  if (choices === undefined) {
    process.exitCode = 130;
    return;
  }
  const { createProject } = await import("../init/create-project.js");
  const { nextSteps } = await import("../init/next-steps.js");
  const { tarball } = await createProject(choices);
  process.stdout.write(nextSteps(choices, tarball));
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
async function complete(given: GivenChoices): Promise<Choices | undefined> {
  if (process.stdin.isTTY && process.stdout.isTTY && Object.values(given).some((value) => value === undefined)) {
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
