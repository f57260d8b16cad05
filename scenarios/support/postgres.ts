import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import pg from "pg";
import { describeIf } from "./needs.js";
import { freePort } from "./ports.js";
import { eventually } from "./wait.js";

const DEBIAN = "/usr/lib/postgresql";
const debianFolders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];

export const postgresBin = [...(process.env.PATH ?? "").split(delimiter), ...debianFolders.reverse()].find((folder) =>
  ["initdb", "postgres", "pg_basebackup", "pg_dump"].every((program) => existsSync(join(folder, program))),
);

export const describeWithPostgres = describeIf(
  postgresBin !== undefined,
  "a PostgreSQL server (initdb, postgres and their tools)",
);

export type TestPostgres = Awaited<ReturnType<typeof startPostgres>>;
export type TestDatabase = Awaited<ReturnType<TestPostgres["createDatabase"]>>;

const PASSWORD = "test-password";
const output = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: "utf8" }).trim();

const program = (name: string) => join(postgresBin ?? "", name);

/** A new folder, and the options to run a program in it as its owner. PostgreSQL refuses to run as root. */
function dataFolder(parent: string) {
  const folder = mkdtempSync(join(parent, "sluice-pg-"));
  const id = (flag: string) => Number(output("id", flag, "nobody"));
  const user = process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  return { folder, user, options: { ...user, cwd: folder, stdio: "ignore" } as const };
}

function initdb({ folder, options }: ReturnType<typeof dataFolder>): void {
  const hasIcu = output(program("initdb"), "--help").includes("--icu-locale");
  const locale = hasIcu ? ["--locale=C", "--locale-provider=icu", "--icu-locale=en-US"] : [];
  const auth = ["--auth-local=trust", "--auth-host=scram-sha-256"];
  execFileSync(program("initdb"), ["-D", folder, "-U", "postgres", "-N", "-E", "UTF8", ...auth, ...locale], options);
}

/** A cluster that has never run, made once by each of Jest's workers. A copy takes a tenth of `initdb`'s time. */
function emptyCluster(runFolder: string): string {
  const kept = join(runFolder, `cluster-${process.pid}`);
  if (!existsSync(kept)) {
    const made = dataFolder(runFolder);
    initdb(made);
    renameSync(made.folder, kept);
  }
  return kept;
}

/** A throw-away server on loopback. Its databases do not sort text bytewise, as most in production do not. */
export async function startPostgres({ replicaOf }: { replicaOf?: { folder: string; port: number } } = {}) {
  const { folder, user, options } = dataFolder(tmpdir());
  const runFolder = process.env.TEST_RUN_FOLDER;
  if (replicaOf !== undefined) {
    const primary = ["-h", replicaOf.folder, "-p", String(replicaOf.port), "-U", "postgres"];
    execFileSync(program("pg_basebackup"), ["-D", folder, "-N", ...primary, "-R", "-c", "fast"], options);
  } else if (runFolder === undefined) initdb({ folder, user, options });
  else execFileSync("cp", ["-Rp", `${emptyCluster(runFolder)}/.`, folder], options);

  const port = await freePort();
  const pools: pg.Pool[] = [];
  let server: ChildProcess | undefined;

  async function admin(statement: string) {
    const client = new pg.Client({ host: folder, port, user: "postgres" }).on("error", () => {});
    await client.connect();
    return (await client.query(statement).finally(() => client.end())).rows;
  }

  async function start() {
    const settings = ["-h", "127.0.0.1", "-p", String(port), "-k", folder, "-c", "fsync=off"];
    server = spawn(program("postgres"), ["-D", folder, ...settings], options);
    await eventually(() => admin(replicaOf ? "select" : `alter role postgres password '${PASSWORD}'`));
  }

  /** Stops at once, as in a power cut. `start` recovers. */
  async function crash() {
    if (server === undefined) return;
    const ended = once(server, "exit");
    server.kill("SIGQUIT");
    server = undefined;
    await ended;
  }

  async function createDatabase() {
    const name = `test_${pools.length}`;
    const url = `postgresql://postgres:${PASSWORD}@127.0.0.1:${port}/${name}`;
    const pool = new pg.Pool({ connectionString: url }).on("error", () => {});
    pools.push(pool);
    await admin(`create database ${name}`);
    const env = {
      ENVIO_PG_HOST: "127.0.0.1",
      ENVIO_PG_PORT: String(port),
      ENVIO_PG_USER: "postgres",
      ENVIO_PG_PASSWORD: PASSWORD,
      ENVIO_PG_DATABASE: name,
    };
    const rows = async (text: string, values?: unknown[]) => (await pool.query(text, values)).rows;
    return { url, env, pool, rows };
  }

  async function stop() {
    await Promise.all(pools.map((pool) => pool.end()));
    await crash();
    rmSync(folder, { recursive: true, force: true });
  }

  await start();
  return { port, folder, user, admin, createDatabase, crash, start, stop };
}
