import { join, resolve } from "node:path";
import { readText, type Environment } from "../../runtime/model/environment.js";
import type { GlobalOptions } from "../global-options.js";
import { parseEnvFile } from "./env-file.js";
import { isFile, readTextFile, resolvePath, sizeLimits } from "./files.js";

export type ProjectLocation = {
  readonly root: string;
  /** Absolute. It need not exist. */
  readonly config: string;
  /** The project's `.env`, under the process's variables. */
  readonly env: Environment;
  readonly warnings: readonly string[];
};

/** Where the project is, and its variables. It reads no config, so it works on a project with mistakes. */
export function locateProject(options: GlobalOptions, processEnv: Environment): ProjectLocation {
  const root = resolve(options.directory ?? ".");
  const envPath = join(root, ".env");
  const envFile = parseEnvFile(isFile(envPath) ? readTextFile(envPath, ".env", sizeLimits.env) : "");
  const set = Object.entries(processEnv).filter(([, value]) => value !== undefined);
  const env = { ...envFile.variables, ...Object.fromEntries(set) };
  return {
    root,
    config: resolvePath(root, options.config ?? readText(env, "ENVIO_CONFIG") ?? "config.yaml"),
    env,
    warnings: envFile.skippedLines.map((line) => `.env:${line}: This line is not NAME=value, and is ignored.`),
  };
}
