import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { repositoryRoot } from "./folders.js";
import { eventually } from "./wait.js";

export const envioProgram = join(repositoryRoot, "dist/cli/main.js");

/** Every listener on a free port, so that suites can run side by side. */
const FREE_PORTS = { HASURA_EXTERNAL_PORT: "0", ENVIO_INDEXER_PORT: "0", ENVIO_EMBEDDED_PG_PORT: "0" };

const { TEST_RUN_FOLDER } = process.env;

/** Empty in the benchmarks, which start the command line from here too. */
export const SHORT_LIVED = TEST_RUN_FOLDER
  ? { NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, "short-lived.cjs"))}`, TEST_RUN_FOLDER }
  : {};

const running = new Set<Envio>();

export type Envio = ReturnType<typeof startEnvio>;

/** Runs the built command line in a folder, with no variables but these. */
export function startEnvio(cwd: string, args: string[], env: Record<string, string | undefined> = {}) {
  const child = spawn(process.execPath, [envioProgram, ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...FREE_PORTS, ...SHORT_LIVED, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  const exited = once(child, "close").then(([code]) => {
    running.delete(envio);
    return { code: code as number | null, output };
  });

  /** Waits for the pattern in the output from character `from` on. */
  async function waitFor(pattern: RegExp, from = 0): Promise<RegExpMatchArray> {
    const match = await eventually(() => {
      const found = output.slice(from).match(pattern);
      if (found === null && running.has(envio)) throw new Error(`No ${pattern} in:\n${output}`);
      return found;
    });
    if (match === null) throw new Error(`It ended with no ${pattern} in:\n${output}`);
    return match;
  }

  const apiUrl = async () => (await waitFor(/http:\/\/\S+\/v1\/graphql/))[0];

  const envio = {
    pid: child.pid!,
    exited,
    output: () => output,
    waitFor,
    apiUrl,
    async query(query: string, variables?: object) {
      const response = await fetch(await apiUrl(), { method: "POST", body: JSON.stringify({ query, variables }) });
      const { data, errors } = await response.json();
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    },
    stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
  running.add(envio);
  return envio;
}

export const runEnvio = (...args: Parameters<typeof startEnvio>) => startEnvio(...args).exited;

export async function stopAllEnvio(): Promise<void> {
  await Promise.all([...running].map((envio) => envio.stop("SIGKILL")));
}
