import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Anvil, startAnvil } from "../support/anvil.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";

const HANDLERS = `import { createEffect, indexer, S } from "envio";
const stamp = createEffect(
  { name: "stamp", input: S.number, output: S.string, rateLimit: false, cache: true },
  async ({ input, context }) => \`\${process.env.RUN}\\t\${context.chain.id}:\${input}\`,
);
indexer.onBlock({ name: "tick", where: () => ({ block: { number: { _gte: 2, _every: 2 } } }) }, async ({ block, context }) => {
  context.Clock.set({ id: "main" });
  context.Tick.set({ id: String(block.number), clock_id: "main", text: await context.effect(stamp, block.number) });
});`;

describeWithPostgres("block handlers, effects and entities per chain", () => {
  let chains: Anvil[];
  let postgres: TestPostgres;
  beforeAll(async () => {
    [postgres, ...chains] = await Promise.all([startPostgres(), startAnvil(7), startAnvil(8)]);
    for (const { client } of chains) await client.mine({ blocks: 5 });
  });
  afterAll(async () => {
    await stopAllEnvio();
    await Promise.all([postgres, ...chains].map((server) => server.stop()));
    removeFolders();
  });

  test("saved results fill a reset database, and GraphQL joins rows within their chain", async () => {
    const entries = chains.map(
      ({ chainId, url }) => `{ id: ${chainId}, start_block: 0, end_block: 5, rpc: { url: "${url}", for: sync } }`,
    );
    const folder = tempFolder({
      "config.yaml": `name: clock
disable_default_cross_chain: true
storage: { postgres: { column_name_format: snake_case } }
chains: [${entries}]`,
      "schema.graphql": `type Clock { id: ID! ticks: [Tick!]! @derivedFrom(field: "clock") }
        type Tick { id: ID! clock: Clock! text: String! }`,
      "src/handlers/clock.ts": HANDLERS,
    });
    const { env } = await postgres.createDatabase();
    expect(await runEnvio(folder, ["start", "--exit-at-end"], { ...env, RUN: "first" })).toMatchObject({ code: 0 });
    const saved = await runEnvio(folder, ["effects", "save"], env);
    expect(saved).toEqual({ code: 0, output: expect.stringContaining("stamp.tsv: 2 stored.") });
    expect(readFileSync(join(folder, ".envio/cache/7/stamp.tsv"), "utf8")).toBe(
      'id\toutput\n2\t"first\\\\t7:2"\n4\t"first\\\\t7:4"\n',
    );

    const envio = startEnvio(folder, ["start", "--restart"], { ...env, RUN: "second" });
    const query = '{ Clock_by_pk(id: "main", chainId: 8) { chainId ticks(order_by: { id: asc }) { text } } }';
    const ticks = [{ text: "first\t8:2" }, { text: "first\t8:4" }];
    await eventually(async () => expect(await envio.query(query)).toEqual({ Clock_by_pk: { chainId: 8, ticks } }));
  });
});
