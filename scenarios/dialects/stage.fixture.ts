import { startAnvil } from "../support/anvil.js";
import { runEnvio } from "../support/envio.js";
import { tempFolder } from "../support/folders.js";
import { startPostgres } from "../support/postgres.js";
import { compile } from "../support/solc.js";

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Emitter {
  struct Terms { uint8 fee; bool open; }
  event Moved(address indexed from, address indexed to, uint256 amount);
  event Announced(address child);
  event Listed(string indexed tag, uint256[] ids, Terms terms);
  event Paused();
  function move(address from, address to, uint256 amount) external { emit Moved(from, to, amount); }
  function announce(address child) external { emit Announced(child); }
  function list(string calldata tag, uint256[] calldata ids) external { emit Listed(tag, ids, Terms(3, true)); }
  function pause() external { emit Paused(); }
}`;

export const MOVED = "Moved(address indexed from, address indexed to, uint256 amount)";
export const ANNOUNCED = "Announced(address child)";
export const LISTED = "Listed(string indexed tag, uint256[] ids, (uint8 fee, bool open) terms)";

export const [A, B, C] = ["1", "2", "3"].map((digit) => `0x${digit.repeat(40)}`);

export type Stage = Awaited<ReturnType<typeof startStage>>;

/** A chain with a fixed history, on which `root` announces `child` and nobody announces `stranger`. */
export async function startStage() {
  const [anvil, postgres] = await Promise.all([startAnvil(), startPostgres()]);
  const { Emitter } = compile(SOURCE);
  const [root, child, stranger] = [
    await anvil.deploy(Emitter),
    await anvil.deploy(Emitter),
    await anvil.deploy(Emitter),
  ];

  const first = await root.write("move", [A, B, 10]);
  await root.write("move", [A, C, 5]);
  await child.write("move", [A, A, 100]);
  await root.write("announce", [child.address]);
  await child.write("move", [B, C, 1]);
  await stranger.write("move", [A, child.address, 7]);
  const half = Number((await stranger.write("move", [A, B, 9])).blockNumber);
  await root.write("move", [B, A, 2]);
  await root.write("move", [A, B, 3]);
  await child.write("move", [C, A, 4]);
  await root.write("list", ["red", [3, 1, 2]]);
  await root.write("list", ["blue", [9]]);
  const end = Number((await root.write("pause")).blockNumber);

  /** A chain's entry in a config, without its contracts. */
  const chain = `  - id: 31337
    start_block: 0
    end_block: \${END_BLOCK}
    rpc:
      - url: ${anvil.url}
        for: sync`;

  /** Indexes into a new database. With `restart`, the second half of the history meets an empty cache. */
  async function index(files: Record<string, string>, { restart = false, batchSize = 5000 } = {}) {
    const folder = tempFolder(files);
    const database = await postgres.createDatabase();
    const env = { ...database.env, ENVIO_HASURA: "false", MAX_BATCH_SIZE: String(batchSize) };
    const run = (to: number) => runEnvio(folder, ["start", "--exit-at-end"], { ...env, END_BLOCK: String(to) });
    const before = restart ? await run(half) : { code: 0, output: "" };
    const after = before.code === 0 ? await run(end) : { code: before.code, output: "" };
    return { code: after.code, output: before.output + after.output, rows: database.rows };
  }

  /** Like `index`, for a project that has to succeed. */
  async function indexAll(...args: Parameters<typeof index>) {
    const result = await index(...args);
    if (result.code !== 0) throw new Error(result.output);
    const table = (name: string) => result.rows(`select * from "${name}" order by id collate "C"`);
    const notes = async () => Object.fromEntries((await table("Note")).map(({ id, text }) => [id, text]));
    return { output: result.output, table, notes };
  }

  const stop = () => Promise.all([anvil.stop(), postgres.stop()]);
  return { anvil, root, child, stranger, first, half, chain, index, indexAll, stop };
}

/** The ways to run a project that must all give the same rows. */
export const RUNS = [
  ["in one batch", {}],
  ["over a restart", { restart: true }],
  ["over a restart, one event at a time", { restart: true, batchSize: 1 }],
] as const;
