import { spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { delimiter, join } from "node:path";
import { tempFolder } from "./folders.js";
import { freePort } from "./ports.js";
import type { TestPostgres } from "./postgres.js";
import { eventually } from "./wait.js";

export const pgbouncerProgram = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "pgbouncer"))
  .find(existsSync);

export type Pooler = Awaited<ReturnType<typeof startPooler>>;

/**
 * A real PgBouncer on loopback, in transaction mode, with verified TLS on both sides. It uses the server's certificate.
 * Clients get its connections in rotation, so whatever one leaves in a session is soon missed or met by another.
 */
export async function startPooler(postgres: TestPostgres, login: { user: string; password: string }) {
  const folder = tempFolder({ users: `"${login.user}" "${login.password}"\n` });
  if (postgres.user) chownSync(folder, postgres.user.uid, postgres.user.gid);
  const port = await freePort();
  const configure = (server: TestPostgres) =>
    writeFileSync(
      join(folder, "pgbouncer.ini"),
      `[databases]
* = host=127.0.0.1 port=${server.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
default_pool_size = 5
server_round_robin = 1
server_login_retry = 1
client_tls_sslmode = require
client_tls_cert_file = ${postgres.folder}/server.crt
client_tls_key_file = ${postgres.folder}/server.key
server_tls_sslmode = verify-ca
server_tls_ca_file = ${postgres.folder}/server.crt
`,
    );
  configure(postgres);
  const child = spawn(pgbouncerProgram!, ["pgbouncer.ini"], { ...postgres.user, cwd: folder });
  const ended = once(child, "exit");
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (log += text));
  await eventually(async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect").finally(() => socket.destroy());
  });

  return {
    port,
    log: () => log,
    /** As a managed service does in a failover. Idle clients notice nothing. */
    pointAt(server: TestPostgres) {
      configure(server);
      child.kill("SIGHUP");
    },
    async stop() {
      child.kill("SIGKILL");
      await ended;
    },
  };
}
