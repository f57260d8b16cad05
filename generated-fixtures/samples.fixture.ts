import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { runEnvio } from "../scenarios/support/envio.js";
import { tempFolder } from "../scenarios/support/folders.js";

export const samples = readdirSync(__dirname).filter((name) => statSync(join(__dirname, name)).isDirectory());

export const OUTPUTS = ["generated", ".envio", "envio-env.d.ts"];

/** A copy of a sample's inputs, outside the checkout. */
export function copyInputs(sample: string): string {
  const folder = tempFolder();
  cpSync(join(__dirname, sample), folder, { recursive: true, filter: (path) => !OUTPUTS.includes(basename(path)) });
  return folder;
}

export async function codegen(folder: string): Promise<void> {
  const { code, output } = await runEnvio(folder, ["codegen"]);
  if (code !== 0) throw new Error(output);
}

/** By relative path. */
export function readTree(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}
