import { beginRedeploy } from "../../cli/redeploy/begin-redeploy.js";
import { Promotion } from "../../cli/redeploy/promotion.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { deploymentOf } from "../../runtime/store/deployment.js";
import { readVersions, type Version } from "../../runtime/store/versions/versions.js";
import { add, appending, describeEngine, projectOf } from "../engine/harness.js";
import { ScriptedChain } from "../engine/scripted-chain.js";

describeEngine("a build that has rows already", (harness) => {
  const place = () => ({ database: harness.database, schemaName: harness.schemaName, logger: silentLogger });

  async function built() {
    const chain = new ScriptedChain();
    chain.mine([add("a", "1")]);
    await harness.sync({ ...appending, chains: [chain] });
    const setup = { ...appending, schema: `${appending.schema} type Tag { id: ID! }`, chains: [chain] };
    const begin = () => beginRedeploy(place(), deploymentOf(projectOf(setup)), { redeploy: true, reset: false });
    const live = harness.schemaName;
    harness.schemaName = (await begin()).own!.schemaName;
    await harness.sync(setup).finally(() => (harness.schemaName = live));
    return begin;
  }

  afterEach(() => jest.restoreAllMocks());

  test("is resumed without building a user's index while readers are locked out", async () => {
    const begin = await built();
    // A sequence keeps its count through a rollback.
    await harness.rows(`create sequence $.calls;
      create function $.counted(text) returns bigint language sql immutable return nextval('$.calls');
      create index on $."Note" ($.counted(text))`);
    const calls = () => harness.rows("select last_value from $.calls");
    const before = await calls();
    expect((await begin()).own?.slot).toBe("next");
    expect(await calls()).toEqual(before);
  });

  test("does not take over at blocks that the live version had long ago", async () => {
    await built();
    const { live, next } = await readVersions(harness.database.pool, harness.schemaName);
    const at = (version: Version, progressBlock: number): Version => ({
      ...version,
      chains: version.chains.map((chain) => ({ ...chain, progressBlock, isReady: true })),
    });
    const promotion = new Promotion(place());
    const start = Date.now();
    const look = (seconds: number, own: number, other: number) => {
      jest.spyOn(Date, "now").mockReturnValue(start + 1000 * seconds);
      return promotion.consider(at(next!, own), at(live!, other));
    };
    expect([await look(0, 1, 9000), await look(1, 1, 9000)]).toEqual([false, false]);
    expect([await look(600, 9000, 9600), await look(630, 9570, 9630)]).toEqual([false, false]);
    // From here on it stays 60 blocks behind, as under a block_lag, and waiting gains nothing.
    expect([await look(660, 9600, 9660), await look(720, 9660, 9720)]).toEqual([false, true]);
  });
});
