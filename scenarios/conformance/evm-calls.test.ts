import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { selectCall, selectTransactions } from "../../runtime/sources/evm/contents/contents.fixture.js";
import { parseFlatTraces } from "../../runtime/sources/evm/contents/traces.js";
import { FakeChain, FakeNode, type Json, TRANSFER } from "../../runtime/sources/evm/fake-node.fixture.js";
import { openSource } from "../../runtime/sources/evm/source.fixture.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";

const data = join(recordedData, "evm");
const find = (folder: string, pattern: RegExp) =>
  readdirSync(join(data, folder), { recursive: true, encoding: "utf8" })
    .filter((path) => pattern.test(path))
    .sort()
    .map((path) => join(data, folder, path));

/** Their values are bare numbers above 2^53, and their lists in CSV are quoted. */
function expectedTraces(folder: string): Json[] {
  if (!readdirSync(folder).includes("expected_traces.csv")) {
    const lines = readFileSync(join(folder, "expected_traces.json"), "utf8").trim().split("\n");
    return lines.map((line) => JSON.parse(line.replace(/"value": (\d+)/, '"value": "$1"')));
  }
  const [head = [], ...rows] = readFileSync(join(folder, "expected_traces.csv"), "utf8")
    .split(/\r?\n/)
    .filter(Boolean)
    .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/));
  return rows.map((row) => Object.fromEntries(head.map((key, i) => [key, row[i]])));
}

/** A node that has just this block. */
async function serve(path: string) {
  const recorded = JSON.parse(String(gunzipSync(readFileSync(path)))).ethereum;
  const parse = (text: string) => JSON.parse(Buffer.from(text, "base64").toString());
  const [header, receipts] = [parse(recorded.header), recorded.transactionReceipts.map(parse)];
  const chain = new FakeChain();
  const number = Number(header.number);
  chain.blocks[number] = { header, transactions: header.transactions, receipts, logs: [] };
  const node = new FakeNode(chain);
  node.on("debug_traceBlockByHash", () => recorded.transactionTraces.map((one: string) => ({ result: parse(one) })));
  const { source, clock, signal, connect } = await openSource(node);
  await connect();
  async function read(selected: Json): Promise<Json[]> {
    const request = { fromBlock: number, toBlock: number, finalBlock: number, selection: [selected] };
    const page = await clock.run(source.read(request, signal));
    return page.kind === "page" ? page.items.map(({ payload }) => payload) : [];
  }
  return { receipts: receipts as Json[], read };
}

/** USDT, USDC and WETH, and Polygon's USDC and WETH: each successful `transfer` logs just one Transfer, as it was asked. */
const TOKENS = [
  "0xdac17f958d2ee523a2206206994597c13d831ec7",
  "0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48",
  "0xc02aaa39b223fe8d0a0e5c4f27ead9083c756cc2",
  "0x2791bca1f2de4661ed88a30c99a7a9449aa84174",
  "0x7ceb23fd6bc0add59e62ac25578270cff1b9f619",
];
const SIGNATURES = ["transfer(address to, uint256 value)", "transferFrom(address from, address to, uint256 value)"];

describeWithRecordedData("recorded traces", () => {
  test("those of trace_block give the calls that ethereum-etl expects", () => {
    let count = 0;
    for (const path of find("ethereum-etl", /trace_block/)) {
      const { result } = JSON.parse(readFileSync(path, "utf8"));
      const expected = expectedTraces(join(path, ".."));
      const transactionHashes = [...new Set(expected.map((one) => one.transaction_hash).filter(Boolean))];
      const calls = parseFlatTraces(result, { number: 0, hash: result[0]?.blockHash, transactionHashes });
      const found = calls.flatMap((own, i) => own!.map((call) => ({ ...call, hash: transactionHashes[i] })));
      expect(found).toMatchObject(
        expected
          .filter((one) => one.call_type === "call")
          .map((one) => ({
            hash: one.transaction_hash,
            from: one.from_address,
            to: one.to_address,
            input: one.input,
            value: BigInt(one.value),
            output: one.output || undefined,
            success: Number(one.status) === 1,
          })),
      );
      count += found.length;
    }
    expect(count).toBe(7);
  });

  test("those of the callTracer give the token transfers that the receipts log", async () => {
    const counts = { transactions: 0, failed: 0, transfers: 0, internal: 0, undone: 0 };
    for (const path of find("chainstorage", /raw/)) {
      const { receipts, read } = await serve(path);
      const transactions = await read(selectTransactions({ success: "any" }));
      expect(transactions.map(({ transaction }) => [transaction.hash, transaction.success])).toEqual(
        receipts.map(({ transactionHash, status }) => [transactionHash, status === "0x1"]),
      );

      const all: Json[] = [];
      for (const signature of SIGNATURES) {
        const options = { addresses: TOKENS, where: { success: "any" } };
        const traced = await read(selectCall(signature, { ...options, internal: true }));
        expect(await read(selectCall(signature, options))).toEqual(traced.filter(({ depth }) => depth === 0));
        all.push(...traced);
      }
      const calls = all
        .filter(({ success }) => success)
        .sort((a, b) => a.transaction.transactionIndex - b.transaction.transactionIndex || a.callIndex - b.callIndex);
      const party = (topic: string) => `0x${topic.slice(26)}`;
      const logged = receipts
        .flatMap(({ logs }) => logs)
        .filter(({ address, topics }) => TOKENS.includes(address) && topics[0] === TRANSFER)
        .filter(({ topics }) => BigInt(topics[1]) !== 0n && BigInt(topics[2]) !== 0n);
      expect(
        calls.map(({ transaction, to, from, params }) => [
          transaction.hash,
          to,
          params.from ?? from,
          params.to,
          params.value,
        ]),
      ).toEqual(
        logged.map(({ transactionHash, address, topics, data }) => {
          return [transactionHash, address, party(topics[1]), party(topics[2]), BigInt(data)];
        }),
      );
      counts.transactions += transactions.length;
      counts.failed += transactions.filter(({ transaction }) => !transaction.success).length;
      counts.transfers += calls.length;
      counts.internal += calls.filter(({ depth }) => depth > 0).length;
      counts.undone += all.length - calls.length;
    }
    expect(counts).toEqual({ transactions: 1_032, failed: 23, transfers: 276, internal: 186, undone: 17 });
  });
});
