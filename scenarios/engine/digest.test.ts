import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { silentLogger } from "../../runtime/model/logger.js";
import { readDigest } from "../../runtime/store/digest.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { describeEngine, Harness, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

const schema = `enum Kind { A B }
  type Thing { id: ID!, n: Int!, note: String, big: BigInt!, price: BigDecimal!, ratio: Float!, at: Timestamp!,
    data: Json!, tags: [String!]!, amounts: [BigInt!]!, kind: Kind!, ok: Boolean! }
  type Count { id: Int! }`;

// Bytewise and by locale, these sort differently.
const ids = ["a", "B", "_c", "é", "Z", "a b", "😀", "ab"];

function setupOf(chain: ScriptedChain, batchSize: number): Setup {
  const handle: Setup["handlers"][string]["handle"] = async ({ id }, { Thing, Count }, { blockNumber }) => {
    const n = Number((await Thing!.get(id as string))?.n ?? 0) + blockNumber;
    const numbers = { n, big: 10n ** 30n + BigInt(n), price: `${n}.50`, ratio: 1 / (n + 2), amounts: [BigInt(n)] };
    Thing!.set({ id, ...numbers, at: new Date(n), data: { zz: n, a: [id] }, tags: [id, ""], kind: "B", ok: true });
    Count!.set({ id: blockNumber });
  };
  return { schema, chains: [chain], handlers: { "Token.Touch": { handle } }, project: { batchSize } };
}

function mine(chain: ScriptedChain, blocks: number): ScriptedChain {
  for (let i = 0; i < blocks; i++) chain.mine([{ address: "token", event: "Touch", id: ids[chain.height % 8] }]);
  return chain;
}

const digestOf = ({ database, schemaName }: Harness) => readDigest(database.readPool, schemaName);

describeEngine("the digest", (harness) => {
  test("is equal across batch sizes, restarts, databases and locales", async () => {
    const chain = mine(new ScriptedChain(), 13);
    await harness.sync(setupOf(chain, 1));
    await harness.sync(setupOf(mine(chain, 17), 3));
    const restarted = await digestOf(harness);
    expect(restarted).toMatchObject({ chains: [{ chainId: 1, block: 30 }], tables: [{ rows: 30 }, { rows: 8 }] });
    await harness.sync(setupOf(chain, 5000), { reset: true });
    expect(await digestOf(harness)).toEqual(restarted);

    await harness.rows("create database plain template template0 locale_provider libc locale 'C'");
    await harness.rows("alter database plain set timezone = 'Asia/Kathmandu'");
    await harness.rows("alter database plain set extra_float_digits = -5");
    const root = mkdtempSync(join(tmpdir(), "sluice-digest-"));
    const { env } = await harness.postgres.createDatabase();
    const order = async (one: Harness) => (await one.rows(`select id from $."Thing" order by id`)).map(({ id }) => id);
    for (const variables of [{ ...env, ENVIO_PG_DATABASE: "plain" }, {}]) {
      const database = await openDatabase({ env: variables, root, logger: silentLogger });
      const other = Object.assign(new Harness(), { database, schemaName: "other" });
      try {
        await other.sync(setupOf(chain, 7));
        expect(await digestOf(other)).toEqual(restarted);
        if (database.kind === "postgres") expect(await order(other)).not.toEqual(await order(harness));
      } finally {
        await database.close();
      }
    }
    rmSync(root, { recursive: true });
  });

  test("differs when one value does, in that table and in the total", async () => {
    await harness.sync(setupOf(mine(new ScriptedChain(), 8), 5000));
    const first = await digestOf(harness);
    const changes = [
      ...["n = n + 1", "note = ''", "note = 'null'", "big = big + 1", "price = price + 1e-30", "ok = false"],
      ...["ratio = ratio + 1e-16", "at = at + '1 ms'", `data = '{}'`, "tags = '{a}'", "amounts = '{}'", "kind = 'A'"],
    ];
    const totals = new Set([first.total]);
    for (const change of changes) {
      await harness.rows(`update $."Thing" set ${change} where id = 'a'`);
      const { tables, total } = await digestOf(harness);
      expect(tables[0]).toEqual(first.tables[0]);
      totals.add(total);
    }
    expect(totals.size).toBe(changes.length + 1);
  });

  test("says so if nothing was indexed", async () => {
    await expect(digestOf(harness)).rejects.toThrow(/^Nothing has been indexed into the schema/);
  });
});
