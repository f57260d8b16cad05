import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Output } from "../../../runtime/dialects/codegen/output.js";
import type { Project } from "../../../runtime/model/project.js";

export type ReScriptProject = {
  /** The bindings. */
  readonly output: Output;
  /** What a build reads. */
  inputs(): string[];
  /** What a build writes beside the sources. */
  outputs(): string[];
  /** Once the bindings are written, lets the compiler find them. */
  link(): void;
  /** Without an installed compiler these do nothing, and committed output runs as it is. */
  build(): Promise<void>;
  buildIfStale(): Promise<void>;
};

/** Undefined for a project with no ReScript config, which loads nothing more of this folder. */
export async function openReScript(project: Project): Promise<ReScriptProject | undefined> {
  const configFile = [dirname(project.paths.config), project.paths.root]
    .flatMap((folder) => [join(folder, "rescript.json"), join(folder, "bsconfig.json")])
    .find(existsSync);
  if (configFile === undefined) return undefined;
  const setup = (await import("./setup.js")).readSetup(project, configFile);
  const output = (await import("./output.js")).reScriptOutput(project, setup);
  const { build, isStale, linkGenerated, outputsOf, sourceFiles } = await import("./build.js");
  return {
    output,
    inputs: () => [configFile, ...sourceFiles(setup).filter((path) => !(path in output))],
    outputs: () => sourceFiles(setup).flatMap((source) => outputsOf(source, setup)),
    link: () => linkGenerated(project, setup),
    build: () => build(project, setup),
    buildIfStale: async () => (isStale(setup) ? build(project, setup) : undefined),
  };
}
