import { chainEntry, closeSources, configOf, openSource, succeed, templateFile } from "../substrate/support.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { startPostgres } from "../support/postgres.js";
import { describeWithRecordedData } from "../support/shared-data.js";
import {
  chopsticksBlocks,
  dataPath,
  polkadot,
  polkadotBlocks,
  publicBlocks,
  replay,
  runtimeOf,
} from "./substrate.fixture.js";

const BOB_ACCOUNT =
  "0x26aa394eea5630e07c48ae0c9558cef7b99d880ec681799c0cf30e8886371da94f9aea1afa791265fae359272badc1cf8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48";
const BOB = "0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48";
const [alice, bob, charlie] = [
  "ajYMsCKsEAhEvHpeA4XqsfiA9v1CdzZPrCfS6pEfeGHW9j8",
  "ZAP5o2BjWAo5uoKDE6b6Xkk4Ju7k6bDu24LNjgZbfM3iyiR",
  "ZD39yAE4W4RiXCyk1gv6CD2tSaVjQU5KoKfujyft4Xa2GAz",
];
const EVM_SENDER = "0x19E7E376E7C213B7E7e7e46cc70A5dD086DAff2A";

/** Everything that there is, on every chain, as rows in the order of handling. */
const HANDLERS = `import { indexer } from "envio";
let place = 0;
const keep = (kind, nameOf, read) => async ({ context, ...args }) => {
  const [{ extrinsic, block = undefined, ...item }] = Object.values(args);
  const state = await read?.(context);
  if (context.isPreload) return;
  const data = JSON.stringify({ ...item, state, of: extrinsic && { ...extrinsic, call: undefined, events: undefined } }, (_, v) => typeof v === "bigint" ? String(v) : v);
  context.Item.set({ id: String(place), place: place++, chain: context.chain.id, kind, name: nameOf(item), block: (block ?? item).number, data });
};
const { substrate } = indexer;
const ofPallet = ({ pallet, name }) => pallet + "." + name;
substrate.onBlock({}, keep("block", () => ""));
substrate.onExtrinsic({ success: "any" }, keep("extrinsic", ({ call }) => ofPallet(call)));
substrate.onEvent({}, keep("event", ofPallet));
substrate.onCall({ success: "any" }, keep("call", ofPallet));
substrate.onEvent({ pallet: "Balances", event: "Transfer" }, keep("transfer", ofPallet));
substrate.onBlock({ chains: [7] }, keep("balance", () => "", async ({ chain }) => (await chain.getStorage("System.Account", "${BOB}")).data.free));
for (const contract of ["Public", "V3", "V4", "V5", "Evm"]) {
  substrate.onContractEvent({ contract }, keep("emitted", (one) => contract + "." + one.eventName));
  substrate.onContractCall({ contract, success: "any" }, keep("sent", (one) => contract + "." + one.callName));
}
substrate.onInstantiate({ contract: "Public" }, keep("made", (one) => one.callName ?? ""));
`;

const SCHEMA = "type Item { id: ID! place: Int! chain: Int! kind: String! name: String! block: Int! data: String! }";
const ink = (name, address, file) => ({ name, address, ink_metadata: dataPath(file) });
const IDS = {
  polkadot: 10,
  early: 1,
  multisig: 2,
  threshold: 3,
  forced: 4,
  nested: 5,
  ink: 6,
  upgrade: 7,
  shibuya: 8,
  westend: 9,
};

describeWithRecordedData("recorded Substrate blocks, replayed through envio start", () => {
  const nodes = [];
  let postgres, rows, saved;

  beforeAll(async () => {
    const rococo = runtimeOf("blocks/rococo.scale.gz", "rococo", 1);
    const upgraded = runtimeOf("recorded/upgrade/metadata_1000000.scale.gz", "statemine", 1000000);
    const chains = {
      polkadot: [await polkadotBlocks(), polkadot()],
      early: [await publicBlocks("pk14435209"), polkadot()],
      multisig: [await publicBlocks("polkadot16037760"), polkadot()],
      threshold: [await publicBlocks("polkadot18977445"), polkadot()],
      forced: [await publicBlocks("rococo8695659"), rococo],
      nested: [await publicBlocks("rococo8695536"), rococo],
      ink: [
        await publicBlocks("contracts2841323"),
        runtimeOf("blocks/rococoContracts.scale.gz", "contracts", 1),
        [ink("Public", "5Ee73nVsD1pLQEGkT4TfRQBR6cs7s4vnXWVAc2pCH8gZW12r", "blocks/contracts-erc20.json")],
      ],
      upgrade: [
        chopsticksBlocks("upgrade", { "System.Account(Bob)": BOB_ACCOUNT }).map((block) => ({
          ...block,
          runtime: block.number === 3 ? upgraded : undefined,
        })),
        runtimeOf("recorded/upgrade/metadata_900.scale.gz", "statemine", 900),
      ],
      shibuya: [
        chopsticksBlocks("shibuya-118"),
        runtimeOf("recorded/shibuya-118/metadata.scale.gz", "shibuya", 118),
        [
          ink("V3", "Z8P4KCHoXFzynTvrHNWqPbThnz98BaptmcfNUp2LWitnHow", "ink/v3-trait_erc20.json"),
          ink("V4", "bYBhLmo8utu6f13MnXEkJoJqx1FBiuXk9aNaF4CtsC4GyEJ", "ink/v4-erc20.json"),
          ink("V5", "Wab3MnjzRkCKjAX8LfHbNnxPzibqXCZJTfokujFQ5YQZq2r", "ink/v5-erc20.json"),
          { name: "Evm", address: "0xAE519FC2Ba8e6fFE6473195c092bF1BAe986ff90", abi_file_path: "erc20.json" },
        ],
      ],
      westend: [await publicBlocks("westend10091936"), runtimeOf("blocks/westend.scale.gz", "westend", 1)],
    };
    const entries = [];
    for (const [name, [blocks, runtime, contracts]] of Object.entries(chains)) {
      const node = await replay(blocks, runtime);
      const range = { start_block: blocks[0].number, end_block: blocks.at(-1).number };
      const rpc = nodes.push(node) % 2 === 0 ? node.url : node.socketUrl;
      entries.push(chainEntry({ id: IDS[name], ...range, rpc, contracts, handler: "handlers.mjs" }));
    }
    const folder = tempFolder({
      "config.yaml": `name: recorded\nchains: [${entries.join()}]\n`,
      "schema.graphql": SCHEMA,
      "handlers.mjs": HANDLERS,
      "erc20.json": templateFile("frontier/abis/erc20.json"),
    });
    postgres = await startPostgres();
    const database = await postgres.createDatabase();
    saved = await succeed(folder, ["substrate", "metadata"]);
    const run = await succeed(folder, ["start", "--exit-at-end"], { ...database.env, ENVIO_HASURA: "false" });
    expect(run).not.toMatch(/warn/i);
    rows = await database.rows(`select * from "Item" order by place`);
  });

  afterAll(async () => {
    await closeSources();
    await Promise.all([postgres?.stop(), ...nodes.map((node) => node.stop())]);
    removeFolders();
  });

  const found = (chain, kind, block?) =>
    rows
      .filter((row) => row.chain === IDS[chain] && row.kind === kind && row.block === (block ?? row.block))
      .map((row) => ({ ...JSON.parse(row.data), title: row.name, block: row.block }));
  const outline = (calls) => calls.map(({ path, name, outcome }) => `${path.join(".")} ${name} ${outcome}`.trim());
  const callsOf = (chain, index, block?) => found(chain, "call", block).filter(({ of }) => of.index === index);

  test.each([
    // One of its 418 events does not fit the metadata.
    ["polkadot", 10, 25, 417, 9],
    ["early", 1, 3, 37, 1],
    ["multisig", 1, 3, 52, 0],
    ["threshold", 1, 3, 54, 1],
    ["forced", 1, 3, 43, 1],
    ["nested", 1, 3, 43, 2],
    ["westend", 1, 3, 13, undefined],
    ["ink", 20, 43, 89, undefined],
  ])("%s has %i blocks, %i extrinsics and %i events", (chain, blocks, extrinsics, events, transfers) => {
    expect(["block", "extrinsic", "event"].map((kind) => found(chain, kind).length)).toEqual([
      blocks,
      extrinsics,
      events,
    ]);
    if (transfers !== undefined) expect(found(chain, "transfer")).toHaveLength(transfers);
    expect(found(chain, "call").filter(({ outcome }) => outcome === "unknown")).toEqual([]);
  });

  test("Polkadot's blocks have their hashes, and their signed extrinsics a fee and a weight", () => {
    expect(found("polkadot", "block")[0].hash).toMatch(/^0x22b7388b.*c8c9b2$/);
    const signed = found("polkadot", "extrinsic").filter(({ signer }) => signer);
    expect(signed).toHaveLength(5);
    for (const { fee, weight } of signed) expect(Math.min(fee, weight.refTime)).toBeGreaterThan(1e6);
  });

  test("a call within a multisig and two proxies has each one's origin", () => {
    const calls = callsOf("multisig", 2);
    expect(outline(calls)).toEqual([
      "as_multi succeeded",
      "0 proxy succeeded",
      "0.0 proxy succeeded",
      "0.0.0 vote succeeded",
    ]);
    const real = calls.slice(1, 3).map(({ args }) => args.real.value);
    expect(calls.map(({ sender }) => sender)).toEqual([
      calls[0].of.signer,
      "17BA8dMH2ZDBJJNDf2UqvwJJ9xWQus6y1y7bhS3Lp9CHLuQ",
      ...real,
    ]);
  });

  test("a multisig of threshold 1, which no event names, is the sender of its transfer", () => {
    const from = "13tpYpgt83Fv9oJoKSYotaMiGCD4quww4jTjpd2tFXos49pE";
    expect(found("threshold", "transfer")).toMatchObject([{ params: { from, amount: "10000000000" } }]);
    expect(callsOf("threshold", 2)).toMatchObject([{ name: "as_multi_threshold_1" }, { sender: from, success: true }]);
  });

  test("in nested batches, the transfer calls that succeeded are those that have events", () => {
    for (const chain of ["forced", "nested"]) {
      const done = callsOf(chain, 2).filter(({ pallet, success }) => pallet === "Balances" && success);
      expect(done.map(({ args }) => [args.dest.value, args.value])).toEqual(
        found(chain, "transfer").map(({ params }) => [params.to, params.amount]),
      );
    }
    expect(callsOf("forced", 2).filter(({ error }) => error)).toMatchObject([
      { outcome: "failed", error: { name: "Arithmetic.Underflow" } },
    ]);
    expect(Math.max(...callsOf("westend", 2).map(({ path }) => path.length))).toBeGreaterThan(2);
  });

  test("the upgrade's block is decoded with the old runtime, and its state with the new one", () => {
    expect(saved).toMatch(/statemine 900, from block 1,.*\n.*statemine 1000000, from block 3,/);
    expect(found("upgrade", "block").map(({ specVersion }) => specVersion)).toEqual([900, 900, 1000000, 1000000]);
    const transfers = found("upgrade", "transfer").map(({ block, params }) => [
      block,
      Number(params.amount ?? params._2) / 1e12,
    ]);
    expect(transfers).toEqual([
      [2, 1],
      [3, 2],
      [5, 3],
    ]);
    expect(found("upgrade", "balance").map(({ state }) => state / 1e12)).toEqual([1, 3, 3, 6]);
  });

  test("a public chain's ink! v4 token is made, and has a mint, a transfer and an approval", () => {
    expect(found("ink", "made")).toMatchObject([
      { block: 2841323, isDecoded: true, codeHash: expect.stringMatching(/^0x/) },
    ]);
    const events = found("ink", "emitted");
    expect(events.map(({ block, eventName, params }) => [block, eventName, params.value])).toEqual([
      [2841323, "Transfer", "88888888000000000000"],
      [2841335, "Transfer", "888000000000000"],
      [2841340, "Approval", "999000000000000"],
    ]);
    expect(events[0].params.from).toBeUndefined();
  });

  test("ink! v3, v4 and v5 give the same events and calls", () => {
    expect([6, 7, 8, 9, 10, 11].map((block) => found("shibuya", "event", block).length)).toEqual([
      37, 35, 24, 25, 23, 6,
    ]);
    // The first is a block reward, which is part of no extrinsic.
    expect(
      found("shibuya", "transfer", 6)
        .slice(0, 2)
        .map(({ of, params }) => of && params),
    ).toEqual([undefined, { from: alice, to: bob, amount: `${10n ** 18n}` }]);
    const each = (make) => [3, 4, 5].map((version, i) => make(`V${version}`, i));
    expect(found("shibuya", "emitted", 6)).toMatchObject(
      each((name, i) => ({
        title: `${name}.Transfer`,
        sender: alice,
        params: { from: alice, to: bob, value: `10${i}` },
      })),
    );
    expect(found("shibuya", "emitted", 7)).toMatchObject(
      each((name, i) => ({ title: `${name}.Approval`, params: { spender: charlie, value: `20${i}` } })),
    );
    expect(found("shibuya", "sent", 7)).toMatchObject([
      ...each((_, i) => ({
        callName: expect.stringMatching(/approve$/),
        sender: alice,
        success: true,
        args: { spender: charlie, value: `20${i}` },
      })),
      {
        title: "V5.transfer",
        success: false,
        error: { pallet: "Contracts", name: "ContractReverted", docs: expect.stringContaining("revert") },
      },
    ]);
  });

  test("three kinds of Ethereum transaction have their logs, and a reverted one has failed in a successful extrinsic", () => {
    const brief = ({ callName, eventName, transaction, args, params }) => [
      callName ?? eventName,
      transaction.hash.slice(0, 10),
      (args ?? params).value,
    ];
    const inBlock8 = rows.filter(
      (row) => row.chain === IDS.shibuya && row.block === 8 && /sent|emitted/.test(row.kind),
    );
    expect(inBlock8.map((row) => brief(JSON.parse(row.data)))).toEqual([
      ["transfer", "0x76f465e1", "11"],
      ["Transfer", "0x76f465e1", "11"],
      ["approve", "0xe7f34f85", "22"],
      ["Approval", "0xe7f34f85", "22"],
      ["transfer", "0x9ab903cd", "33"],
      ["Transfer", "0x9ab903cd", "33"],
    ]);
    expect(found("shibuya", "emitted", 8)[0]).toMatchObject({
      logIndex: 0,
      params: { from: EVM_SENDER, to: `0x${"22".repeat(20)}` },
    });
    expect(found("shibuya", "sent", 9)).toMatchObject([
      {
        transaction: { hash: expect.stringMatching(/^0xa28e7fc6/) },
        success: false,
        error: { name: "Revert.Reverted" },
        of: { success: true },
      },
      {
        transaction: { hash: expect.stringMatching(/^0x2e71d937/) },
        success: true,
        sender: EVM_SENDER,
        args: { value: "44" },
      },
    ]);
    expect(found("shibuya", "emitted", 9).map(brief)).toEqual([["Transfer", "0x2e71d937", "44"]]);
    expect(
      found("shibuya", "call", 9)
        .filter(({ name }) => name === "transact")
        .map(({ success }) => success),
    ).toEqual([false, true, true]);
  });

  test("an interrupted batch keeps its first calls, and a failed batch_all none", () => {
    const [batch, atomic] = [2, 3].map((index) => callsOf("shibuya", index, 10));
    expect(batch.map(({ outcome }) => outcome).slice(0, 4)).toEqual(["succeeded", "succeeded", "succeeded", "failed"]);
    expect(atomic.map(({ outcome }) => outcome)).toEqual(["failed", "undone", "undone"]);
    expect(found("shibuya", "emitted", 10)).toMatchObject([{ params: { to: charlie, value: "300" } }]);
    expect(found("shibuya", "transfer", 10).filter(({ params }) => params.to === bob)).toMatchObject([
      { params: { amount: `${2n * 10n ** 18n}` } },
    ]);
    expect(found("shibuya", "sent", 10).find(({ args }) => args.value === "400").outcome).toBe("undone");
  });

  test("the record that does not fit its metadata is refused", async () => {
    const node = await replay(await publicBlocks("blocks"), polkadot());
    nodes.push(node);
    const keys = { rpc: node.url, start_block: 15950017, metadata: dataPath("blocks/polkadot-18977445.scale.gz") };
    const { payloads } = await openSource({ "config.yaml": configOf(keys) });
    await expect(payloads("onEvent", { pallet: "Balances", event: "Transfer" })).rejects.toThrow(
      /block 15950023: its events cannot be decoded with runtime polkadot 1000001: .*41 \(XcmPallet.Attempted\)/,
    );
  });
});
