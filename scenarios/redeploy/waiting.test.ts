import { beginRedeploy } from "../../cli/redeploy/begin-redeploy.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { deploymentOf } from "../../runtime/store/deployment.js";
import { beginWrite } from "../../runtime/store/lease.js";
import { leaseStore } from "../../runtime/store/prepare-store.js";
import { inTransaction } from "../../runtime/store/transaction.js";
import { add, appending, describeEngine, projectOf } from "../engine/harness.js";
import { ScriptedChain } from "../engine/scripted-chain.js";
import { eventually } from "../support/wait.js";

describeEngine("while the live writer builds an index", (harness) => {
  test("a redeploy says what it waits for, and goes on afterwards", async () => {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    const setup = { ...appending, chains: [chain] };
    await harness.sync(setup);
    const { database, schemaName } = harness;
    const holder = { host: "elsewhere", pid: 1, leaseMs: 600_000 };
    const { epoch } = await leaseStore(database, schemaName, projectOf(setup), { reset: false, holder });

    // The index is built for as long as this connection keeps its lock.
    const blocker = await database.readPool.connect();
    await blocker.query("select pg_advisory_lock(7)");
    await harness.rows(`create function $.slow(text) returns text language sql immutable
      return $1 || pg_advisory_xact_lock_shared(7)::text`);
    const building = inTransaction(database.readPool, schemaName, async ({ db, client }) => {
      await beginWrite(db, schemaName, epoch);
      await client.query(`create index on "${schemaName}"."Note" ("${schemaName}".slow(text))`);
    });
    await eventually(async () => expect(await harness.rows("select from pg_locks where not granted")).toHaveLength(1));

    const lines: string[] = [];
    const logger = { ...silentLogger, info: (line: string) => void lines.push(line) };
    const changed = deploymentOf(projectOf({ ...setup, schema: `${appending.schema} type Tag { id: ID! }` }));
    const begun = beginRedeploy({ database, schemaName, logger }, changed, { redeploy: true, reset: false });
    await eventually(() =>
      expect(lines.at(-1)).toBe(
        'The rehearsal of the take-over waits for an indexer to finish building an index on "Note". ' +
          "Queries go on meanwhile.",
      ),
    ).finally(() => blocker.release(true));
    await building;
    expect((await begun).own?.slot).toBe("next");
  });
});
