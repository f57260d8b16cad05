import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { hasuraEndpoint, readAdminSecret } from "../../runtime/api/hasura/endpoint.js";
import type { Environment } from "../../runtime/model/environment.js";
import { SluiceError, codeOf, messageOf } from "../../runtime/model/errors.js";
import { withContainers } from "../docker/container-env.js";
import type { GlobalOptions } from "../global-options.js";
import { loadProject } from "../project/load-project.js";
import { hasuraProjectFiles } from "./project-files.js";

const REPLACE_WARNING =
  "warning: This replaces all of Hasura's metadata, your own tables, actions and permissions included. " +
  "`envio start` and `envio dev` merge instead.\n";

/** Runs hasura-cli on the project's metadata, and gives its exit code. */
export async function runHasuraCli(
  args: readonly string[],
  options: GlobalOptions,
  processEnv: Environment,
): Promise<number> {
  const loaded = loadProject(options, processEnv);
  const { root, output } = loaded.project.paths;
  const env = withContainers(root, loaded.env);
  const endpoint = hasuraEndpoint({ ...env, ENVIO_HASURA: "true" });
  const folder = join(output, "hasura");
  writeProject(folder, hasuraProjectFiles(loaded.project, env));

  const child = spawn(findProgram(root), args, {
    cwd: folder,
    stdio: "inherit",
    // The secret is not an argument, which other users of the machine could read.
    env: { ...env, HASURA_GRAPHQL_ENDPOINT: endpoint?.baseUrl, HASURA_GRAPHQL_ADMIN_SECRET: readAdminSecret(env) },
  });
  await once(child, "spawn").catch((cause: unknown) => {
    const problem = codeOf(cause) === "ENOENT" ? "is not installed" : `cannot be run (${messageOf(cause)})`;
    throw new SluiceError(`hasura-cli ${problem}.`, {
      hint: "Put `hasura` on your PATH, as https://hasura.io/docs/2.0/hasura-cli/install-hasura-cli/ describes.",
      cause,
    });
  });
  if (replacesMetadata(args)) process.stderr.write(REPLACE_WARNING);

  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  await once(child, "exit");
  return child.exitCode ?? 128 + constants.signals[child.signalCode ?? "SIGKILL"];
}

function writeProject(folder: string, files: Record<string, string>): void {
  rmSync(join(folder, "metadata"), { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** The project's own copy, from the optional npm package, or else the one on the PATH. */
function findProgram(root: string): string {
  // On Windows, what npm puts in `.bin` runs only through a shell.
  const local = join(root, "node_modules", process.platform === "win32" ? "hasura-cli/hasura.exe" : ".bin/hasura");
  return existsSync(local) ? local : "hasura";
}

function replacesMetadata(args: readonly string[]): boolean {
  const has = (...words: string[]): boolean => words.some((word) => args.includes(word));
  return (has("deploy") || (has("metadata", "md") && has("apply"))) && !has("--dry-run", "--help", "-h");
}
