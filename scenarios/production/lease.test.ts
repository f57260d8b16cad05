import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { from as copyFrom } from "pg-copy-streams";
import { readSchema } from "../../cli/project/read-schema.fixture.js";
import { chooseChains } from "../../cli/run/choose-chains.js";
import { readCommitCount } from "../../runtime/store/commits.js";
import { thisHolder } from "../../runtime/store/heartbeats.js";
import { beginWrite, LeaseLost } from "../../runtime/store/lease.js";
import { leaseStore } from "../../runtime/store/prepare-store.js";
import { inTransaction } from "../../runtime/store/transaction.js";
import { add, appending, describeEngine, projectOf, type Setup } from "../engine/harness.js";
import { ScriptedChain } from "../engine/scripted-chain.js";
import { eventually } from "../support/wait.js";

const perChain = (text = appending.schema) => readSchema(text, { compat: "3.14.0", perChain: true });

describeEngine("leases", (harness) => {
  const twoChains = (schema?: string) => {
    const [one, two] = [new ScriptedChain(1), new ScriptedChain(2)] as const;
    return { one, two, setup: { ...appending, chains: [one, two], project: { schema: perChain(schema) } } };
  };
  const texts = async () =>
    (await harness.rows(`select text from $."Note" order by "chainId"`)).map(({ text }) => text);
  const lease = async (setup: Setup, options = {}) =>
    (await leaseStore(harness.database, harness.schemaName, projectOf(setup), { reset: false, ...options })).epoch;

  /** A write that has sent one row of a `COPY`, and goes on when told to. No timeout of the server's ends that. */
  async function stuckWrite(epoch: number) {
    let wake!: () => void;
    const woken = new Promise<void>((resolve) => (wake = resolve));
    const outcome = inTransaction(harness.database.readPool, harness.schemaName, async ({ db, client }) => {
      await beginWrite(db, harness.schemaName, epoch);
      const copy = client.query(copyFrom(`copy "${harness.schemaName}"."Note" (id, text, "chainId") from stdin`));
      const finished = once(copy, "finish");
      copy.write("a\tstuck\t1\n");
      await Promise.race([woken, finished]);
      copy.end();
      await finished;
    }).then(
      () => "committed",
      () => "failed",
    );
    await eventually(async () => expect(await harness.rows("select from pg_stat_progress_copy")).toHaveLength(1));
    return () => (wake(), outcome);
  }

  test("a writer that froze in a COPY holds up no successor, and commits neither that nor anything later", async () => {
    const { one, setup } = twoChains();
    const epoch = await lease(setup);
    const wake = await stuckWrite(epoch);
    one.mine([add("a", "1")]);
    await harness.sync(setup);
    expect(await wake()).toBe("failed");
    const { database, schemaName } = harness;
    await expect(
      inTransaction(database.pool, schemaName, ({ db }) => beginWrite(db, schemaName, epoch)),
    ).rejects.toThrow(LeaseLost);
    expect(await texts()).toEqual(["1"]);
  });

  test("the commit of a writer that is alive is waited for, and holds up no other chain", async () => {
    const { two, setup } = twoChains();
    const holder = { host: "elsewhere", pid: 1, leaseMs: 600_000 };
    const wake = await stuckWrite(await lease(setup, { chains: [1], holder }));
    two.mine([add("a", "2")]);
    await (await harness.start(setup, { only: [2] })).synced();
    await expect(lease(setup, { unlessHeld: true })).rejects.toThrow("held by process 1 on elsewhere");

    const taken = lease(setup, { chains: [1] });
    await eventually(async () => expect(await harness.rows("select from pg_locks where not granted")).toHaveLength(1));
    expect(await wake()).toBe("committed");
    await taken;
    expect(await texts()).toEqual(["stuck", "2"]);
  });

  describe("a writer that is killed on this machine is succeeded at once, however long its lease", () => {
    const holder = thisHolder({ ENVIO_LEASE_MS: "600000" });
    const succeed = () => lease(twoChains().setup, { holder, unlessHeld: true });

    test("though its parent has not collected it, and the server is still at its write", async () => {
      const parent = spawn("sh", ["-c", "sleep 600 & echo $!; exec sleep 600"], { detached: true });
      try {
        const pid = Number(await once(parent.stdout, "data"));
        const wake = await stuckWrite(
          await lease(twoChains().setup, { holder: { ...holder, pid, startTick: undefined } }),
        );
        await expect(succeed()).rejects.toThrow(`held by process ${pid}`);
        process.kill(pid, "SIGKILL");
        await eventually(() => expect(readFileSync(`/proc/${pid}/stat`, "utf8")).toContain(") Z "));
        await succeed();
        expect([await wake(), await texts()]).toEqual(["failed", []]);
      } finally {
        process.kill(-parent.pid!, "SIGKILL");
      }
    });

    test("though another process has its id now", async () => {
      await lease(twoChains().setup, { holder: { ...holder, startTick: "-1" } });
      await succeed();
      await expect(succeed()).rejects.toThrow(`held by process ${process.pid}`);
    });
  });

  test("a writer ends the transaction that it left on a lost connection", async () => {
    const { setup } = twoChains();
    const { store } = await harness.sync(setup);
    const [{ epoch }] = await harness.rows("select epoch from $.sluice_leases");
    const wake = await stuckWrite(Number(epoch));
    await store.resume();
    expect([await wake(), await texts()]).toEqual(["failed", []]);
  });

  test("commits that the database has lost are made again, though no query failed", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const run = await harness.start({ ...appending, chains: [chain] });
    await run.synced();
    const tables = ["sluice_leases", `"Note"`, "sluice_chains", "sluice_blocks", "sluice_checkpoints", "sluice_undo"];
    const atOnce = (statement: (table: string, copy: string) => string) =>
      harness.rows(
        ["lock $.sluice_leases", ...tables.map((table, i) => statement(`$.${table}`, `$.copy_${i}`))].join(";"),
      );
    await atOnce((table, copy) => `create table ${copy} as table ${table}`);
    chain.mine([add("b", "2")]);
    await run.synced();
    await atOnce((table, copy) => `delete from ${table}; insert into ${table} table ${copy}`);
    chain.mine([add("a", "3")]);
    await run.synced();
    expect(await harness.column("Note", "text")).toEqual({ a: "13", b: "2" });
    expect(run.warnings).toEqual([expect.stringContaining("has lost its latest commits")]);
  });

  test("chains are split and joined again inside the reorg window, and each fork undoes its own chain", async () => {
    const { one, two, setup } = twoChains("type Note { id: ID!, text: String! @index }");
    const mine = (first: string, second: string) => (one.mine([add("a", first)]), two.mine([add("a", second)]));
    mine("a", "A");
    await harness.sync(setup);

    const runs = await Promise.all([1, 2].map((id) => harness.start(setup, { only: [id] })));
    const synced = () => Promise.all(runs.map((run) => run.synced()));
    for (const text of "bcd") mine(text, text.toUpperCase());
    await synced();
    const count = await readCommitCount(harness.database.pool, harness.schemaName);
    one.forkAfter(0);
    for (const text of "vwxyz") one.mine([add("a", text)]);
    await synced();
    expect(await texts()).toEqual(["vwxyz", "ABCD"]);
    expect(await readCommitCount(harness.database.pool, harness.schemaName)).toBeGreaterThan(count!);
    expect(await Promise.all(runs.map((run) => run.stop()))).toEqual([undefined, undefined]);
    expect(await harness.rows("select from $.sluice_checkpoints group by sequence having count(*) > 1")).not.toEqual(
      [],
    );

    two.forkAfter(2);
    for (const text of "XYZ") two.mine([add("a", text)]);
    await harness.sync(setup);
    expect(await texts()).toEqual(["vwxyz", "ABXYZ"]);
    one.forkAfter(3);
    for (const text of "123") one.mine([add("a", text)]);
    await harness.sync(setup);
    expect(await texts()).toEqual(["vwx123", "ABXYZ"]);
  });

  test("a process moves only its own chains' end blocks", async () => {
    const { setup } = twoChains();
    await lease({ ...setup, chain: { endBlock: 5 } });
    await lease({ ...setup, chain: { endBlock: 9 } }, { chains: [2] });
    expect(await harness.rows(`select "endBlock" from $._meta`)).toEqual([{ endBlock: 5 }, { endBlock: 9 }]);
  });
});

describe("--chains", () => {
  const chains = [1, 10, 137].map((id) => new ScriptedChain(id));
  const choose = (flags: object, project: Setup["project"] = {}) =>
    chooseChains(projectOf({ ...appending, chains, project: { schema: perChain(), ...project } }), flags);
  const shared = { schema: perChain("type Note { id: ID! } type Total @crossChain { id: ID! }") };

  test("it gives the chains named, and splits nothing where those are all", () => {
    expect(choose({ chains: "137, 1,1" })).toEqual([137, 1]);
    expect(choose({ chains: "1,10,137", restart: true }, shared)).toBeUndefined();
  });

  test.each([
    [{ chains: "5" }, {}, 'names "5"'],
    [{ chains: "" }, {}, 'names ""'],
    [{ chains: "1," }, {}, 'names ""'],
    [{ chains: "1" }, shared, "all chains share the rows of Total, so"],
    [{ chains: "1" }, { ordering: "ordered" as const }, "in one order"],
    [{ chains: "1", restart: true }, {}, "cannot go with -r"],
  ])("%j is refused (%#)", (flags, project, message) => expect(() => choose(flags, project)).toThrow(message));
});
