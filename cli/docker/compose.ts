import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import type { Environment } from "../../runtime/model/environment.js";
import { codeOf, SluiceError } from "../../runtime/model/errors.js";
import { packageRoot } from "../../runtime/model/package-root.js";
import type { ContainerRecord } from "./container-record.js";
import { type ContainerSettings, variablesOf } from "./container-settings.js";

const COMPOSE_FILE = join(packageRoot, "docker", "compose.dev.yaml");

export type Compose = (containers: Omit<ContainerRecord, "running">, args: readonly string[]) => Promise<void>;

/** Docker Compose on the development file. `otherwise` finishes the sentence that says why there is none. */
export async function findCompose(env: Environment, otherwise: string): Promise<Compose> {
  const engine = await exitCode(["docker", "info"], env, "ignore");
  if (engine === undefined) throw new SluiceError(`Docker is not installed, so ${otherwise}.`);
  if (engine !== 0) throw new SluiceError(`No Docker engine answers (see \`docker info\`), so ${otherwise}.`);

  for (const program of [["docker", "compose"], ["docker-compose"]] as const) {
    if ((await exitCode([...program, "version"], env, "ignore")) !== 0) continue;
    return async ({ name, settings }, args) => {
      const variables = { ...env, ...variablesOf(settings), HASURA_GRAPHQL_DATABASE_URL: innerDatabaseUrl(settings) };
      const flags = ["--project-name", name, "--file", COMPOSE_FILE];
      if ((await exitCode([...program, ...flags, ...args], variables, "inherit")) === 0) return;
      throw new SluiceError(`Docker Compose failed at "${args[0]}", for the reason above.`, {
        hint: args[0] === "up" ? "If a port is taken, set ENVIO_PG_PORT or HASURA_EXTERNAL_PORT." : undefined,
      });
    };
  }
  throw new SluiceError(`Docker Compose is not installed, so ${otherwise}.`);
}

/** The database as Hasura's container sees it. */
function innerDatabaseUrl({ pgUser, pgPassword, pgDatabase }: ContainerSettings): string {
  const [user, password, database] = [pgUser, pgPassword, pgDatabase].map(encodeURIComponent);
  return `postgres://${user}:${password}@postgres:5432/${database}`;
}

/** Undefined if there is no such program. */
async function exitCode(
  [program, ...args]: readonly [string, ...string[]],
  env: Environment,
  output: "ignore" | "inherit",
): Promise<number | undefined> {
  const child = spawn(program, args, { env, stdio: ["ignore", output, output] });
  try {
    await once(child, "exit");
    return child.exitCode ?? 1;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}
