import { execFile } from "node:child_process";
import { join } from "node:path";
import { describeWithPostgres } from "../support/postgres.js";
import { type SimulationDatabase, startDatabase } from "./database.js";
import { generate } from "./generate.js";
import type { Scenario } from "./scenario.js";
import { shrink } from "./shrink.js";
import { simulate } from "./simulate.js";

describeWithPostgres("the simulation", () => {
  let server: SimulationDatabase;
  beforeAll(async () => void (server = await startDatabase()));
  afterAll(() => server.stop());

  // In a process of its own, since Jest hides rejections that nobody awaits.
  test("passes 40 seeds", async () => {
    const args = ["--import", "tsx", join(__dirname, "run.ts"), "--from", "1", "--seeds", "40"];
    const output = await new Promise((done) => execFile(process.execPath, args, (_, out, err) => done(out + err)));
    expect(output).toMatch(/^Seeds 1 to 40\n40 passed, 0 failed/);
  });

  test("replays a seed exactly, whatever ran before it", async () => {
    const first = await simulate(generate(3), server);
    await simulate(generate(4), server);
    expect(first.trace.length).toBeGreaterThan(50);
    expect(await simulate(generate(3), server)).toEqual(first);
  });

  test("notices a row that is missing at one past block, right after a rollback", async () => {
    let spoiled = "";
    const past = async () => {
      const all = await server.past();
      const first = all.find(({ Seen }) => Seen.length > 0);
      if (first) spoiled = `Seen_at(${first.chainId}, ${first.block}) has []`;
      return all.map((one) => (one === first ? { ...one, Seen: one.Seen.slice(1) } : one));
    };
    const { failure, trace } = await simulate({ ...generate(2), history: true }, { ...server, past });
    expect(failure).toMatchObject({ kind: "wrong-rows", message: expect.stringContaining(spoiled) });
    expect(trace.findLast((line) => /: (commit|rollback) /.test(line))).toContain("rollback");
  });

  test("notices a wrong value in one row", async () => {
    const snapshot = async () => {
      const stored = await server.snapshot();
      return { ...stored, Total: stored.Total.map((row, i) => (i === 0 ? { ...row, sum: -1 } : row)) };
    };
    const { failure } = await simulate(generate(4), { ...server, snapshot });
    expect(failure).toMatchObject({ kind: "wrong-rows", message: expect.stringMatching(/^Total has \[\w+ \(-1\)\]/) });
  });
});

test("shrinking leaves only what a failure needs", async () => {
  const fails = async ({ steps }: Scenario) => steps.some(({ kind }) => kind === "fork");
  const smallest = await shrink(generate(17), fails);
  expect(smallest).toMatchObject({
    handlers: [],
    chains: [{ history: 1, others: [] }],
    steps: [{ kind: "fork", drop: 1 }],
  });
});
