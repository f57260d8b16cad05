import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import { pathWithin } from "../../runtime/dialects/loading/redirect.js";
import { formatRelease } from "../../runtime/dialects/release.js";
import type { Environment } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import { packageRoot } from "../../runtime/model/package-root.js";
import type { Project } from "../../runtime/model/project.js";
import { manifestPath } from "../codegen/manifest.js";
import { planOutput } from "../codegen/plan-output.js";
import { isEnvios } from "../codegen/set-aside.js";
import type { GlobalOptions } from "../global-options.js";
import { shareableOrigin } from "../init/install-origin.js";
import { writeNewFiles } from "../init/new-files.js";
import { packSelf, tarballName } from "../init/pack-self.js";
import { displayPath, isFile } from "../project/files.js";
import { loadProject } from "../project/load-project.js";
import { type Change, editFile } from "./changes.js";
import { withCompat, withSchemaComment } from "./edit-config.js";
import { looseEnds } from "./loose-ends.js";
import { type Manifest, packageManagerOf, readManifests, wantedVersion, withDependency } from "./manifest.js";
import { configsUnder } from "./other-configs.js";

export type Adoption = {
  readonly project: Project;
  /** In an order that can be cut short and run again: `compat` is written before the old version is lost. */
  readonly changes: readonly Change[];
  readonly generated: readonly Omit<Change, "apply">[];
  /** What Sluice ignores or lacks, and what is left to the user. */
  readonly notes: readonly string[];
  readonly packageManager: string;
};

/** Changes nothing. Throws, with every cause, if Sluice cannot run the project. */
export function planAdoption(options: GlobalOptions, env: Environment): Adoption {
  const { project, warnings } = loadProject(options, env);
  const { root, config } = project.paths;
  const output = planOutput(project);
  const manifests = readManifests(dirname(config));
  const own = manifests.find((each) => wantedVersion(each, "envio") !== undefined);
  const manifest = own ?? manifests.find(({ path }) => path.startsWith(root)) ?? { path: join(root, "package.json") };
  const packageManager = packageManagerOf(manifest, manifests);

  const notes = [...warnings, ...looseEnds(project, output, manifests)];
  const others = (own === undefined ? [] : configsUnder(dirname(own.path))).flatMap((path) => {
    try {
      const directory = path.startsWith(root) ? root : dirname(path);
      return path === config ? [] : loadProject({ directory, config: path }, env).project;
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      const name = displayPath(root, path);
      notes.push(`${name} cannot be read, so add its compat line yourself. "envio codegen --config ${name}" says why.`);
      return [];
    }
  });
  const dependency = dependencyChanges(manifest, packageManager);
  if (dependency.some(({ path }) => path.endsWith(".tgz")) && isFile(join(dirname(manifest.path), "Dockerfile"))) {
    notes.push("The Dockerfile must copy vendor/ before it installs the dependencies.");
  }
  const changes = [...[project, ...others].flatMap(configChanges), ...dependency];
  return { project, changes, generated: generatedFiles(project, output), notes, packageManager };
}

function configChanges({ paths, dialect }: Project): Change[] {
  const schema = displayPath(dirname(paths.config), join(paths.output, "config.schema.json"));
  const change = editFile(paths.config, (text) => withSchemaComment(withCompat(text, formatRelease(dialect)), schema));
  return change ? [change] : [];
}

function dependencyChanges(manifest: Manifest, packageManager: string): Change[] {
  const { path } = manifest;
  const folder = dirname(path);
  const current = wantedVersion(manifest, "envio") ?? "";
  const origin = shareableOrigin(packageRoot);
  const local = /^(?:file|link):(.*)/.exec(current)?.[1];
  const isSluice = current === origin || (/sluice/i.test(current) && existsSync(resolve(folder, local ?? "")));
  const tarball = `vendor/${tarballName()}`;
  const version = isSluice ? current : (origin ?? `file:${tarball}`);

  const create = (name: string, what: string, content: () => string | Buffer): Change => ({
    path: join(folder, name),
    lines: [`new: ${what}`],
    apply: () => writeNewFiles(folder, new Map([[name, content()]])),
  });
  const changes: Change[] = [];
  if (version === `file:${tarball}` && !isFile(join(folder, tarball))) {
    changes.push(create(tarball, "this copy of Sluice, to commit with the project", packSelf));
  }
  if (!isFile(path)) {
    const text = `${JSON.stringify({ private: true, dependencies: { envio: version } }, undefined, 2)}\n`;
    return [...changes, create("package.json", `it depends on "envio": "${version}"`, () => text)];
  }
  // Yarn copies a folder that is named by its path, so it would never see what codegen writes later.
  const generated = /^(?:file:|(?=\.))(.+)/.exec(wantedVersion(manifest, "generated") ?? "")?.[1];
  const edit = editFile(path, (text) => {
    const swapped = withDependency(text, manifest, "envio", version);
    if (packageManager !== "yarn" || generated === undefined) return swapped;
    return withDependency(swapped, manifest, "generated", `link:${generated}`);
  });
  return edit ? [...changes, edit] : changes;
}

/** What codegen will do, which runs after the changes: a project's `generated` dependency must exist to be installed. */
function generatedFiles({ paths: { output: folder } }: Project, output: Output): Adoption["generated"] {
  if (isFile(manifestPath(folder))) return [];
  const moved = isEnvios(folder) ? ["Envio's own files move to a hidden folder within it"] : [];
  const outside = Object.keys(output).filter((path) => pathWithin(folder, path) === undefined);
  return [
    { path: folder, lines: ["written by codegen; keep it out of version control", ...moved] },
    ...outside.map((path) => ({ path, lines: [`${isFile(path) ? "rewritten" : "written"} by codegen`] })),
  ];
}
