import { execFile } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { SluiceError } from "../../../runtime/model/errors.js";
import type { Project } from "../../../runtime/model/project.js";
import type { Setup } from "./setup.js";

/** A checkout writes a source and its committed output in either order, within about this time. */
const CHECKOUT_MS = 2_000;

const LOCKED = /Another build|already running/i;
const LOCK_RETRIES = 5;
const LOCK_RETRY_MS = 400;

export function sourceFiles({ sources }: Setup): string[] {
  return sources
    .filter(({ folder }) => existsSync(folder))
    .flatMap(({ folder, isDeep }) =>
      readdirSync(folder, { recursive: isDeep, encoding: "utf8" })
        .filter((path) => /(?:^|[/\\])[^./\\][^/\\]*\.resi?$/.test(path))
        .map((path) => join(folder, path)),
    );
}

export const outputsOf = (source: string, { suffixes }: Setup): string[] =>
  source.endsWith(".res") ? suffixes.map((suffix) => source.slice(0, -".res".length) + suffix) : [];

const modified = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;

/** Whether some source has no output, or was edited since. */
export function isStale(setup: Setup): boolean {
  return sourceFiles(setup).some((source) =>
    outputsOf(source, setup).some((output) => modified(source) > modified(output) + CHECKOUT_MS),
  );
}

/** The compiler looks for `generated` in `node_modules` only, where an install before codegen could not put it. */
export function linkGenerated({ paths }: Project, { folder, dependencies, compiler }: Setup): void {
  const link = join(folder, "node_modules/generated");
  if (compiler === undefined || !dependencies.includes("generated")) return;
  if (lstatSync(link, { throwIfNoEntry: false }) !== undefined) return;
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(relative(dirname(link), paths.output), link, "junction");
}

/** Gives what the compiler printed, if it failed. */
function runCompiler({ program, major }: NonNullable<Setup["compiler"]>, cwd: string): Promise<string | undefined> {
  const args = [program, "build", ...(major < 12 ? ["-with-deps"] : [])];
  return new Promise((resolve) =>
    execFile(process.execPath, args, { cwd, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve(error === null ? undefined : stripVTControlCharacters(stdout + stderr).trim() || error.message),
    ),
  );
}

/** Runs the project's own compiler, if it is installed. */
export async function build({ paths: { root } }: Project, setup: Setup): Promise<void> {
  if (setup.compiler === undefined) return;
  if (setup.compiler.major >= 12 && setup.dependencies.includes("envio")) {
    throw new SluiceError('ReScript 12 cannot build a dependency that is installed under an alias, as "envio" is.', {
      at: relative(root, setup.configFile),
      hint: 'Remove "envio" from the dependencies in this file. Codegen then writes its modules with the bindings.',
    });
  }
  let failure = await runCompiler(setup.compiler, setup.folder);
  for (let retries = 0; failure !== undefined && LOCKED.test(failure) && retries < LOCK_RETRIES; retries++) {
    await sleep(LOCK_RETRY_MS);
    // A watcher of the user's holds the lock, and builds the same files.
    failure = isStale(setup) ? await runCompiler(setup.compiler, setup.folder) : undefined;
  }
  if (failure === undefined) return;
  const report = failure
    .replace(/^(?:rescript: \[\d+\/\d+\]|FAILED:|Dependency |>>>> ).*\n?/gm, "")
    .replaceAll(root + sep, "")
    .trimEnd();
  throw new SluiceError(`The ReScript sources do not compile.\n${report || failure}`);
}
