import { dirname, join } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { z } from "zod";
import { SluiceError } from "../../runtime/model/errors.js";
import { parseJson } from "../../runtime/sources/rpc/json.js";
import { upToRepository } from "../project/dialect/installed-release.js";
import { isFile, readTextFile, sizeLimits } from "../project/files.js";
import { lineEndOf } from "./changes.js";

const GROUPS = ["dependencies", "devDependencies", "optionalDependencies"] as const;
const LOCKFILES = {
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
} as const;

const texts = z.record(z.string(), z.string()).optional();
const overrides = z.record(z.string(), z.unknown()).optional();
const shape = z.object({
  dependencies: texts,
  devDependencies: texts,
  optionalDependencies: texts,
  scripts: texts,
  packageManager: z.string().optional(),
  overrides,
  resolutions: overrides,
  pnpm: z.object({ overrides }).optional(),
});

/** A `package.json`. */
export type Manifest = z.infer<typeof shape> & { readonly path: string };

/** Those of the folder and of the folders above it in its repository, the nearest first. */
export function readManifests(folder: string): Manifest[] {
  const paths = upToRepository(folder).map((each) => join(each, "package.json"));
  return paths.filter(isFile).map((path) => {
    const { data } = shape.safeParse(parseJson(readTextFile(path, path, sizeLimits.other)));
    if (data === undefined)
      throw new SluiceError(`${path} is not a valid package.json.`, { hint: "Correct it first." });
    return { ...data, path };
  });
}

export function wantedVersion(manifest: Manifest, name: string): string | undefined {
  return GROUPS.map((group) => manifest[group]?.[name]).find((version) => version !== undefined);
}

export function packageManagerOf(manifest: Manifest, all: readonly Manifest[]): string {
  for (const folder of upToRepository(dirname(manifest.path))) {
    const stated = all.find(({ path }) => dirname(path) === folder)?.packageManager;
    const locked = Object.entries(LOCKFILES).find(([name]) => isFile(join(folder, name)))?.[1];
    const manager = /^(npm|pnpm|yarn|bun)@/.exec(stated ?? "")?.[1] ?? locked;
    if (manager !== undefined) return manager;
  }
  // Only pnpm, which Envio required, installs a workspace's package with nothing else to mark it.
  return /^(workspace|link):/.test(wantedVersion(manifest, "generated") ?? "") ? "pnpm" : "npm";
}

/** The manifest's text with this version wherever it names the package, or else with a new dependency. */
export function withDependency(text: string, manifest: Manifest, name: string, version: string): string {
  const groups = GROUPS.filter((group) => manifest[group]?.[name] !== undefined);
  if (groups.length > 0) {
    return groups.reduce((edited, group) => applyEdits(edited, modify(edited, [group, name], version, {})), text);
  }
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length, eol: lineEndOf(text) };
  return applyEdits(text, modify(text, ["dependencies", name], version, { formattingOptions }));
}
