import { formatRelease } from "../../runtime/dialects/release.js";
import type { Environment } from "../../runtime/model/environment.js";
import { codeOf, messageOf, SluiceError } from "../../runtime/model/errors.js";
import { asText } from "../as-text.js";
import { generate } from "../codegen/generate.js";
import type { GlobalOptions } from "../global-options.js";
import { displayPath } from "../project/files.js";
import { planAdoption } from "./plan-adoption.js";

export type AdoptOptions = GlobalOptions & { readonly dryRun?: boolean };

/** Moves an Envio project to Sluice. Every change is printed before the first is made. */
export async function adopt(options: AdoptOptions, env: Environment, print: (line: string) => void): Promise<void> {
  const { project, changes, generated, notes, packageManager } = planAdoption(options, env);
  const { root } = project.paths;
  const section = (title: string, lines: readonly string[]): void => {
    for (const line of ["", asText(title), ...lines.map((each) => `  ${asText(each)}`)]) print(line);
  };
  print(`This project is written for Envio ${formatRelease(project.dialect)} (dialect ${project.dialect.name}).`);
  for (const { path, lines } of [...changes, ...generated]) section(displayPath(root, path), lines);
  if (notes.length > 0) section("Not supported, or left to you:", notes);
  const isAdopted = changes.length + generated.length === 0;
  if (options.dryRun) {
    return section(isAdopted ? "There is nothing to change." : "This was a dry run: nothing was changed.", []);
  }

  for (const change of changes) {
    try {
      change.apply();
    } catch (cause) {
      if (codeOf(cause) === undefined) throw cause;
      throw new SluiceError(`Cannot change ${displayPath(root, change.path)}: ${messageOf(cause)}`, {
        hint: "The changes above it were made. Run this again for the rest.",
        cause,
      });
    }
  }
  await generate(project, { stubs: false });
  if (isAdopted) return section("There is nothing to change.", []);
  section("Done. Next:", [
    `${packageManager} install`,
    `${packageManager === "npm" ? "npx" : packageManager} envio dev`,
  ]);
}
