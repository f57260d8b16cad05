import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const ENVIO = join(dirname(require.resolve("envio/package.json")), require("envio/package.json").bin.envio);
const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const CATCH_UP_TIMEOUT_MS = 120_000;

/**
 * This project's indexer on local chains. It works in a temporary folder and gets none of your settings, so it never
 * touches the project's own database. Its API is on `preferredPort` if that is free. `variables` are added to its own.
 */
export async function createIndexer(chains, preferredPort = 0, variables = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sluice-demo-"));
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ extends: join(PROJECT, "tsconfig.json") }));
  const paths = ["-d", folder, "--config", join(PROJECT, "config.yaml"), "-o", join(PROJECT, "generated")];
  const port = await freePort(preferredPort).catch(() => freePort(0));
  const origin = `http://127.0.0.1:${port}`;
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ENVIO_|HASURA_|PG|DATABASE_URL$)/.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    ...Object.fromEntries(chains.map(({ id, url }) => [`ENVIO_RPC_URL_${id}`, url])),
    ...Object.assign({}, ...chains.map(({ variables }) => variables)),
    ...variables,
    HASURA_EXTERNAL_PORT: String(port),
    ENVIO_INDEXER_PORT: "0",
    ENVIO_EMBEDDED_PG_PORT: "0",
  };

  let child;
  let ended;
  process.once("exit", () => {
    child?.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });

  async function query(text) {
    const response = await fetch(`${origin}/v1/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query: text }),
    });
    const { data, errors } = await response.json();
    if (errors) throw new Error(errors[0].message);
    return data;
  }

  return {
    origin,
    query,

    /** Starts or resumes, and resolves once every block mined so far is indexed. `quiet` shows only problems. */
    async start({ quiet = false } = {}) {
      child = spawn(process.execPath, [ENVIO, "start", ...paths], {
        env: quiet ? { ...env, ENVIO_TUI: "false", LOG_LEVEL: "warn" } : env,
        stdio: ["ignore", "inherit", "inherit"],
      });
      ended = once(child, "exit");
      const heads = new Map(await Promise.all(chains.map(async (chain) => [chain.id, await chain.head()])));
      const deadline = Date.now() + CATCH_UP_TIMEOUT_MS;
      while (child.exitCode === null && child.signalCode === null) {
        // The API does not answer until the tables exist.
        const { _meta } = await query("{ _meta { chainId progressBlock } }").catch(() => ({ _meta: [] }));
        if (_meta.length > 0 && _meta.every((row) => row.progressBlock >= heads.get(Number(row.chainId)))) return;
        if (Date.now() > deadline) throw new Error("The indexer did not catch up with the local chains.");
        await sleep(100);
      }
      throw new Error("The indexer stopped, for the reason above.");
    },

    async stop() {
      child?.kill("SIGTERM");
      await ended;
    },
  };
}

async function freePort(preferred) {
  const server = createServer().listen(preferred, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
