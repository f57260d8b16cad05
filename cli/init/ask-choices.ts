import { homedir } from "node:os";
import { basename, resolve } from "node:path";
import { cancel, intro, isCancel, outro, select, text } from "@clack/prompts";
import { keysOf } from "../../runtime/model/values.js";
import { type FirstChoices, type GivenChoices, LANGUAGES, nameProblem, type Start, TEMPLATES } from "./choices.js";

/** Asks in the terminal for what the flags left open. Undefined if the user cancels. */
export async function askChoices(given: GivenChoices): Promise<FirstChoices | undefined> {
  intro("A new Sluice indexer");

  const answer = given.folder ?? (await text({ message: "Folder", placeholder: ". (this one)", defaultValue: "." }));
  if (isCancel(answer)) return cancelled();
  // No shell has seen this answer, so nothing has expanded its tilde.
  const folder = resolve(answer.trim().replace(/^~(?=$|[/\\])/, homedir));

  const name =
    given.name ??
    (await text({
      message: "Name",
      placeholder: basename(folder),
      defaultValue: basename(folder),
      validate: (value) => nameProblem(value || basename(folder)),
    }));
  if (isCancel(name)) return cancelled();

  const templates = keysOf(TEMPLATES).map((value) => ({ value, label: value, hint: TEMPLATES[value].summary }));
  const imported = { value: "contract-import", label: "contract import", hint: "from an address or an ABI" } as const;
  const template = given.template ?? (await select<Start>({ message: "Template", options: [...templates, imported] }));
  if (isCancel(template)) return cancelled();

  const languages = keysOf(LANGUAGES).map((value) => ({ value, label: LANGUAGES[value].label }));
  const language = given.language ?? (await select({ message: "Language", options: languages }));
  if (isCancel(language)) return cancelled();

  if (template !== "contract-import") outro("Writing the project");
  return { folder, name: name.trim(), template, language };
}

function cancelled(): undefined {
  cancel("Nothing was written.");
  return undefined;
}
