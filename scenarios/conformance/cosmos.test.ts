import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { VoteOption } from "cosmjs-types/cosmos/gov/v1/gov";
import { parseBody, parseResults, parseStatus } from "../../runtime/sources/cosmos/answers.js";
import { startNode, syntheticChain } from "../support/cosmos.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";

function read(name: string) {
  const path = join(recordedData, "cosmos", `${name}.json`);
  const json = JSON.parse(String(existsSync(path) ? readFileSync(path) : gunzipSync(readFileSync(`${path}.gz`))));
  return json.result ?? json;
}

/** From the data's README: block, results, then transactions, failures, their events, and the block's own. */
const COUNTS = [
  ["celestia/block_8880520", "celestia/results_8880520", 5, 0, 356, 248],
  ["celestia/block_1768659", "celestia/results_1768659", 19, 0, 189, 214],
  [undefined, "osmosis/block_results_at_height_10499831", 8, 0, 254, 308],
  [undefined, "gaia/block_results_at_height_4555980", 4, 0, 38, 63],
  [undefined, "sei/block_results_with_failed_txs", 28, 2, 156, 81],
  [undefined, "comet1/block_results", 3, 0, 48, 117],
] as const;

const CASES = `1tx2msgsend tx_failed_with_fee tx_msg_delegate tx_msg_ethereum_tx tx_msg_exec_msg_send tx_msg_multi_send
  tx_msg_ibc_transfer_transfer tx_msg_ibc_transfer_transfer_string_amount tx_msg_send tx_msg_vote_v1`.split(/\s+/);

/** Writes each item as JSON in the node's own style: snake case, base64, and an Any by its fields. */
const HANDLERS = `import { indexer } from "envio";
function plain(value, chain) {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map((one) => plain(one, chain));
  if (typeof value !== "object" || value === null) return value;
  if (value.typeUrl && value.value instanceof Uint8Array) return packed(chain.decode(value), chain);
  const snake = (key) => key.replace(/[A-Z]/g, (letter) => "_" + letter.toLowerCase());
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [snake(key), plain(part, chain)]));
}
const packed = ({ typeUrl, value }, chain) => ({ "@type": typeUrl, ...plain(value, chain) });
const save = (context, kind, { id, block }, data) =>
  context.Item.set({ id: kind + id, kind, block: block.number, text: JSON.stringify(data) });

indexer.cosmos.onTransaction({ success: "any" }, ({ transaction, context }) => {
  const { messages, events, raw, block, ...rest } = transaction;
  save(context, "transaction", transaction, plain(rest, context.chain));
});
indexer.cosmos.onMessage({ success: "any" }, ({ message, context }) => {
  const { path, isDecoded, raw, transaction } = message;
  const json = packed(message, context.chain);
  save(context, "message", message, { path, isDecoded, size: raw?.length, transaction: transaction.index, json });
});
indexer.cosmos.onEvent({ success: "any" }, ({ event, context }) => {
  const { type, phase, index, attributes, transaction, message } = event;
  save(context, "event", event, { type, phase, index, attributes, transaction: transaction?.index, path: message?.path });
});`;

/** The recorded blocks as one chain. Results with no recorded block get one whose transactions are not the SDK's. */
function renumbered() {
  const pairs = [...COUNTS, ...CASES.map((name) => [`crypto-org/${name}/block`, `crypto-org/${name}/block_results`])];
  const chain = syntheticChain({ chainId: "recorded" });
  for (const [blockFile, resultsFile] of pairs) {
    const results = read(resultsFile!);
    const height = chain.add({ transactions: results.txs_results.map(() => ({ bytes: Buffer.from("unrecorded") })) });
    const made = chain.blocks.at(-1);
    made.results = { ...results, height: `${height}` };
    if (blockFile === undefined) continue;
    const { last_block_id, time } = made.block.block.header;
    made.block = read(blockFile);
    Object.assign(made.block.block.header, { height: `${height}`, last_block_id, time });
  }
  return chain;
}

const lowerAddresses = (json: unknown) =>
  JSON.parse(JSON.stringify(json).replace(/"T?CRO1[A-Z0-9]{38}"/g, (address) => address.toLowerCase()));

const grouped = (events: { type: string; attributes: { key: string; value?: string }[] }[]) =>
  events.flatMap(({ type, attributes }) => attributes.map(({ key, value = "" }) => `${type} ${key} ${value}`)).sort();

describeWithRecordedData("recorded Cosmos data", () => {
  test.each(["v0_34", "v0_37", "v0_38"])("a %s node's status and empty block are read", (version) => {
    const status = read(`kvstore/${version}/status`);
    expect(parseStatus(status)).toMatchObject({
      chainId: "dockerchain",
      number: +status.sync_info.latest_block_height,
    });
    const { block, transactions } = parseBody(read(`kvstore/${version}/block_at_height_10`), 10);
    expect([block.chainId, transactions]).toEqual(["dockerchain", []]);
    const results = parseResults(read(`kvstore/${version}/block_results_at_height_10`), block);
    expect(results).toEqual({ transactions: [], begin: [], end: [], finalize: [] });
  });

  describeWithPostgres("through envio start", () => {
    let rows: { kind: string; block: number; text: string }[];
    let chain: ReturnType<typeof renumbered>;
    const itemsOf = (kind: string, block: number) =>
      rows.filter((row) => row.kind === kind && row.block === block).map(({ text }) => JSON.parse(text));

    beforeAll(async () => {
      chain = renumbered();
      const [node, postgres] = await Promise.all([startNode(chain), startPostgres()]);
      try {
        const names = chain.blocks.map(({ block }) => block.block.header.chain_id);
        const own = { ecosystem: "cosmos", chain_id: names, proto: "ethermint.proto", handler: "handlers.js" };
        const chains = [{ id: 1, start_block: 0, end_block: names.length, rpc: node.url, ...own }];
        const folder = tempFolder({
          "config.yaml": JSON.stringify({ name: "recorded", chains }),
          "schema.graphql": "type Item { id: ID!  kind: String!  block: Int!  text: String! }",
          "ethermint.proto": readFileSync(join(__dirname, "cosmos-ethermint.proto"), "utf8"),
          "handlers.js": HANDLERS,
        });
        const database = await postgres.createDatabase();
        const ended = await runEnvio(folder, ["start", "--exit-at-end"], { ...database.env, ENVIO_HASURA: "false" });
        expect(ended).toMatchObject({ code: 0 });
        rows = await database.rows(`select * from "Item" order by length(id), id collate "C"`);
      } finally {
        await Promise.all([node.stop(), postgres.stop()]);
        removeFolders();
      }
    });

    test.each(COUNTS.map(([, name, ...counts], i) => [name, i + 1, counts] as const))(
      "%s has the README's counts, in readable text",
      (_, block, counts) => {
        const [transactions, events] = [itemsOf("transaction", block), itemsOf("event", block)];
        const inTransactions = events.filter(({ phase }) => phase === "transaction").length;
        const failures = transactions.filter(({ success }) => !success).length;
        expect([transactions.length, failures, inTransactions, events.length - inTransactions]).toEqual(counts);
        const sequences = events.flatMap(({ attributes }) => attributes).filter(({ key }) => key === "acc_seq");
        expect(sequences.length).toBeGreaterThanOrEqual(transactions.length - failures);
        for (const { value } of sequences) expect(value).toMatch(/^[a-z]+1\w{38}\/\d+$/);
      },
    );

    test("a block's own events are split at its transactions", () => {
      const count = (block: number, phase: string) =>
        itemsOf("event", block).filter((one) => one.phase === phase).length;
      expect([count(4, "begin"), count(4, "end")]).toEqual([62, 1]);
      expect([count(6, "begin"), count(6, "end")]).toEqual([111, 6]);
    });

    test("Celestia's blob wrappers are opened, and its own messages arrive raw", () => {
      const types = itemsOf("message", 1).map(({ json }) => json["@type"].split(".").at(-1));
      const expected = [
        "MsgUpdateClient",
        ...Array(8).fill("MsgRecvPacket"),
        "MsgTransfer",
        ...Array(3).fill("MsgPayForBlobs"),
      ];
      expect(types.sort()).toEqual(expected.sort());
      const raw = [...itemsOf("message", 1), ...itemsOf("message", 2)].filter(({ isDecoded }) => !isDecoded);
      expect(raw).toHaveLength(21);
      for (const { json, size } of raw)
        expect([json["@type"], size > 0]).toEqual(["/celestia.blob.v1.MsgPayForBlobs", true]);
    });

    test("bytes that are no transaction arrive marked", () => {
      expect(itemsOf("transaction", 3).map(({ is_decoded }) => is_decoded)).toEqual(Array(8).fill(false));
    });

    test("each event is linked to the message that the node's log or msg_index names", () => {
      let checked = 0;
      for (const block of [1, 2, ...CASES.map((_, i) => COUNTS.length + 1 + i)]) {
        chain.blocks[block - 1].results.txs_results.forEach(({ log }, index) => {
          const events = itemsOf("event", block).filter(({ transaction }) => transaction === index);
          if (!log.startsWith("[")) {
            const named = events.map(({ attributes }) => attributes.find(({ key }) => key === "msg_index")?.value);
            expect(events.map(({ path }) => path?.[0].toString())).toEqual(named);
          } else {
            const logged = JSON.parse(log).map((entry) => grouped(entry.events));
            expect(logged.map((_, at) => grouped(events.filter(({ path }) => path?.[0] === at)))).toEqual(logged);
          }
          checked += events.filter(({ path }) => path !== undefined).length;
        });
      }
      expect(checked).toBeGreaterThan(400);
    });

    test("every recorded rest_tx is a case", () => {
      expect(readdirSync(join(recordedData, "cosmos/crypto-org")).sort()).toEqual(CASES.toSorted());
    });

    test.each(CASES.map((name, i) => [name, COUNTS.length + 1 + i] as const))(
      "%s is decoded as the node decodes it",
      (name, block) => {
        const { tx, tx_response } = read(`crypto-org/${name}/rest_tx`);
        const messages = itemsOf("message", block);
        const ours = messages.filter(({ path }) => path.length === 1).map(({ json }) => json);
        const theirs = tx.body.messages.map((one) => ({
          // Fields that IBC has gained since, and an enum, which is a number to us.
          ...(one["@type"].endsWith("MsgTransfer") && { memo: "", encoding: "" }),
          ...one,
          ...(one.option && { option: VoteOption[one.option] }),
        }));
        expect(lowerAddresses(ours)).toEqual(lowerAddresses(theirs));
        const inner = messages.filter(({ path }) => path.length === 2).map(({ json }) => json);
        expect(inner).toEqual(theirs.flatMap((one) => one.msgs ?? []));

        const [transaction] = itemsOf("transaction", block);
        expect(transaction).toMatchObject({ fee: tx.auth_info.fee, memo: tx.body.memo });
        // That file is of another run of the same transaction.
        if (name !== "tx_msg_ibc_transfer_transfer") expect(transaction.hash).toBe(tx_response.txhash);
      },
    );
  });
});
