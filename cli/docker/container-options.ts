import type { GlobalOptions } from "../global-options.js";
import { locateProject } from "../project/locate-project.js";
import { createLogger } from "../run/create-logger.js";
import type { ContainerOptions } from "./containers.js";

/** The config is not parsed, so that containers can be managed while it is broken. */
export function containerOptions(options: GlobalOptions): ContainerOptions {
  const { root, env } = locateProject(options, process.env);
  return { root, env, logger: createLogger(env) };
}
