import { spawn } from "node:child_process";
import { once } from "node:events";
import { SHORT_LIVED } from "../support/envio.js";

/** A user's shell has none of what `npm test` adds, and no indexer settings. */
function userEnv(): NodeJS.ProcessEnv {
  const added =
    /^(npm_(package|lifecycle|command|config_local_prefix)|INIT_CWD|NODE_|JEST_|ENVIO_|HASURA_|DATABASE_URL)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !added.test(name)));
  const path = (env.PATH ?? "").split(":").filter((folder) => !folder.endsWith("node_modules/.bin"));
  return { ...env, PATH: path.join(":"), npm_config_prefer_offline: "true", npm_config_audit: "false" };
}

/** Starts a script that ends at its first failure. `stop` ends it and all that it started, as Ctrl+C does. */
export function startShell(cwd: string, script: string, env: NodeJS.ProcessEnv = {}) {
  const child = spawn("sh", ["-ec", script], {
    cwd,
    env: { ...userEnv(), ...SHORT_LIVED, HASURA_EXTERNAL_PORT: "0", ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  let running = true;
  const exited = once(child, "close").then(([code]) => {
    running = false;
    return { code: code as number | null, output };
  });
  function stop() {
    if (running) process.kill(-child.pid!, "SIGINT");
    return exited;
  }
  return { exited, stop, output: () => output };
}

/** The output of a script that must succeed. */
export async function shell(...args: Parameters<typeof startShell>): Promise<string> {
  const { code, output } = await startShell(...args).exited;
  if (code !== 0) throw new Error(`"${args[1]}" ended with ${code}:\n${output}`);
  return output;
}
