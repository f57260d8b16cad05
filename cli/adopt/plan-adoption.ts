import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Environment } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import { packageRoot } from "../../runtime/model/package-root.js";
import type { Project } from "../../runtime/model/project.js";
import { manifestPath } from "../codegen/manifest.js";
import { planOutput } from "../codegen/plan-output.js";
import type { GlobalOptions } from "../global-options.js";
import { shareableOrigin } from "../init/install-origin.js";
import { writeNewFiles } from "../init/new-files.js";
import { packSelf, tarballName } from "../init/pack-self.js";
import { formatRelease } from "../project/dialect/release.js";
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
  /** What Sluice ignores or lacks, and what is left to the user. */
  readonly notes: readonly string[];
  readonly packageManager: string;
};

/** Files that only Envio's code generator writes. */
const ENVIO_MARKS = ["persisted_state.envio.json", "rescript.json", "bsconfig.json"];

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
  const changes = [...[project, ...others].flatMap(configChanges), ...dependency, ...oldCodeChanges(project)];
  return { project, changes, notes, packageManager };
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

/** Envio's generated package has its own copy of Envio, and files that would be found before ours. */
function oldCodeChanges({ paths: { root, output } }: Project): Change[] {
  if (isFile(manifestPath(output)) || !ENVIO_MARKS.some((name) => isFile(join(output, name)))) return [];
  if (output === root || !isFile(join(output, "package.json"))) return [];
  let target = join(root, ".envio", "generated-by-envio");
  for (let count = 2; existsSync(target); count++) target = join(root, ".envio", `generated-by-envio-${count}`);
  const apply = (): void => {
    mkdirSync(dirname(target), { recursive: true });
    renameSync(output, target);
    writeFileSync(join(target, ".gitignore"), "\n*\n", { flag: "a" });
  };
  return [{ path: output, lines: [`Envio's generated code moves to ${displayPath(root, target)}`], apply }];
}
