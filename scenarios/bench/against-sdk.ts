/*
 * What the benchmarks of chains that are not EVM share: `envio start` against a plain loop with the chain's own SDK,
 * both behind the same latency. Each takes the flags [--rounds 3] [--latency 20].
 *
 * A time runs from the start of a process to its exit. Sluice also writes its rows to PostgreSQL, while the loop only
 * adds them up in memory. A time counts only if both come to the same result.
 */
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { cpus } from "node:os";
import { parseArgs, promisify } from "node:util";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { startPostgres } from "../support/postgres.js";

export type SdkBench = {
  /** What is indexed: "1,000 Cosmos blocks". */
  title: string;
  /** A project's files. Its chain has an end block, and takes its URLs from the variables of `services`. */
  project: Record<string, string>;
  /** By variable, the URL of a service on loopback. Both contenders find a delayed URL in that variable. */
  services: Record<string, string>;
  /** The loop's file and arguments. It prints one line of JSON: the rows that `query` should give. */
  script: string[];
  /** SQL that sums up Sluice's tables. */
  query: string;
};

const { values: flags } = parseArgs({
  strict: false,
  options: { rounds: { type: "string", default: "3" }, latency: { type: "string", default: "20" } },
});

/** Delays bytes by half the round trip in each direction, so it serves HTTP and WebSocket alike. */
async function delayed(url: string, latencyMs: number) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  function relay(from: Socket, to: Socket) {
    const later = (work: () => unknown) => setTimeout(work, latencyMs / 2);
    sockets.add(from.setNoDelay());
    from.on("data", (bytes) => later(() => to.write(bytes)));
    from.on("close", () => later(() => to.end())).on("error", () => {});
  }
  const server = createServer((client) => {
    const service = connect(Number(target.port), target.hostname);
    relay(client, service);
    relay(service, client);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: url.replace(target.host, `127.0.0.1:${(server.address() as AddressInfo).port}`),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

async function timed<T>(times: number[], work: () => Promise<T>): Promise<T> {
  const began = performance.now();
  const result = await work();
  times.push((performance.now() - began) / 1000);
  return result;
}

const median = (list: number[]) => list.toSorted((a, b) => a - b)[list.length >> 1]!;

export async function benchAgainstSdk({ title, project, services, script, query }: SdkBench): Promise<void> {
  const postgres = await startPostgres();
  const proxies = await Promise.all(Object.values(services).map((url) => delayed(url, Number(flags.latency))));
  const env = Object.fromEntries(Object.keys(services).map((name, i) => [name, proxies[i]!.url]));
  try {
    const folder = tempFolder(project);
    async function envio(args: string[], more = {}) {
      const { code, output } = await runEnvio(folder, args, { ...env, ...more });
      assert.equal(code, 0, output);
    }
    await envio(["codegen"]);
    const times = { loop: [] as number[], sluice: [] as number[] };
    for (let round = 0; round < Number(flags.rounds); round++) {
      const database = await postgres.createDatabase();
      const { stdout } = await timed(times.loop, () => promisify(execFile)(process.execPath, script, { env }));
      await timed(times.sluice, () => envio(["start", "--exit-at-end"], { ...database.env, ENVIO_HASURA: "false" }));
      const rows = await database.rows(query);
      assert.notEqual(rows.length, 0, "Sluice stored no rows.");
      assert.deepEqual(rows, JSON.parse(stdout.trim().split("\n").at(-1)!));
    }
    const [loop, sluice] = [median(times.loop), median(times.sluice)];
    const machine = `${cpus().length} × ${cpus()[0]?.model}`;
    console.log(`${title}, ${flags.latency} ms of latency, medians of ${flags.rounds}; ${machine}`);
    const figures = (seconds: number) => ({ seconds: +seconds.toFixed(2), "× as fast": +(loop / seconds).toFixed(2) });
    console.table({ "plain loop with the SDK": figures(loop), "envio start": figures(sluice) });
  } finally {
    for (const proxy of proxies) proxy.close();
    await postgres.stop();
    removeFolders();
  }
}
