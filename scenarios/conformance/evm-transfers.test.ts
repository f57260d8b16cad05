import { afterAll, expect, test } from "@jest/globals";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { getAddress } from "viem";
import { FakeChain, FakeNode, hex, type Json } from "../../runtime/sources/evm/fake-node.fixture.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";

/** Blocks as a node would give them, and the transfers that another party decoded from them. */
type Recording = { blocks: { header: Json; logs: Json[] }[]; transfers: Json[] };

const data = join(recordedData, "evm");
const textOf = (path: string) => String(path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path));
const quantity = (value: string | undefined) => hex(BigInt(value ?? 0));

function coinbaseRecordings(): Recording[] {
  const folder = join(data, "chainstorage");
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => /native_/.test(path));
  return paths.sort().map((path) => {
    const { header, transactions } = JSON.parse(textOf(join(folder, path))).ethereum;
    const timestamp = Date.parse(header.timestamp) / 1000;
    const logs = transactions.flatMap((transaction: Json) => transaction.receipt.logs ?? []);
    const transfers = transactions.flatMap((transaction: Json) => transaction.tokenTransfers ?? []);
    const { hash, parentHash, number, logsBloom } = header;
    return {
      blocks: [
        {
          header: { hash, parentHash, logsBloom, number: quantity(number), timestamp: hex(timestamp) },
          // Protocol buffers leave out zeros and empty lists.
          logs: logs.map((log: Json) => ({
            ...log,
            topics: log.topics ?? [],
            blockNumber: quantity(log.blockNumber),
            transactionIndex: quantity(log.transactionIndex),
            logIndex: quantity(log.logIndex),
          })),
        },
      ],
      transfers: transfers.map((transfer: Json) => ({
        id: `${transfer.blockHash}-${transfer.logIndex ?? 0}`,
        token: getAddress(transfer.tokenAddress),
        from: getAddress(transfer.fromAddress),
        to: getAddress(transfer.toAddress),
        value: transfer.erc721?.tokenId ?? transfer.erc20.value,
        transaction: transfer.transactionHash,
        timestamp,
      })),
    };
  });
}

function etlRecording(): Recording {
  const folder = join(data, "ethereum-etl/test_stream/blocks_17173049_17173050");
  // Its values are bare numbers above 2^53.
  const rowsOf = (name: string): Json[] =>
    textOf(join(folder, name))
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line.replace(/"value": (\d+)/, '"value": "$1"')));
  const logs = rowsOf("expected_logs.json.gz");
  return {
    blocks: rowsOf("expected_blocks.json").map(({ number, hash, parent_hash, timestamp, logs_bloom }) => ({
      header: { hash, parentHash: parent_hash, logsBloom: logs_bloom, number: hex(number), timestamp: hex(timestamp) },
      logs: logs
        .filter((log) => log.block_number === number)
        .map((log) => ({
          address: log.address,
          topics: log.topics,
          data: log.data,
          blockNumber: hex(number),
          blockHash: log.block_hash,
          transactionHash: log.transaction_hash,
          transactionIndex: hex(log.transaction_index),
          logIndex: hex(log.log_index),
        })),
    })),
    transfers: rowsOf("expected_token_transfers.json.gz").map((transfer) => ({
      id: `${transfer.block_hash}-${transfer.log_index}`,
      token: getAddress(transfer.token_address),
      from: getAddress(transfer.from_address),
      to: getAddress(transfer.to_address),
      value: transfer.value,
      transaction: transfer.transaction_hash,
      timestamp: transfer.block_timestamp,
    })),
  };
}

const SCHEMA = `type Transfer {
  id: ID!
  token: String!
  from: String!
  to: String!
  value: BigInt!
  transaction: String!
  timestamp: Int!
}`;

const HANDLERS = `const { Token } = require("generated");

const record = async ({ event, context }) =>
  context.Transfer.set({
    id: event.block.hash + "-" + event.logIndex,
    token: event.srcAddress,
    from: event.params.from,
    to: event.params.to,
    value: event.params.value ?? event.params.tokenId,
    transaction: event.transaction.hash,
    timestamp: event.block.timestamp,
  });

Token.Transfer.handler(record);
Token.NftTransfer.handler(record);
`;

/** The recordings are far apart, so each is served as a chain of its own. Gives the rows that the API has at the end. */
async function indexTransfers(recordings: Recording[]): Promise<Json[]> {
  const nodes = recordings.map(({ blocks }, i) => {
    const node = Object.assign(new FakeNode(new FakeChain()), { chainId: 9_000 + i, finality: 0 });
    for (const block of blocks)
      node.chain.blocks[Number(block.header.number)] = { ...block, transactions: [], receipts: [] };
    return node;
  });
  const server = createServer(async (request, response) => {
    response.end(JSON.stringify(nodes[Number(request.url!.slice(1))]!.answer(await json(request))));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const config = {
    name: "recorded",
    unordered_multichain_mode: true,
    field_selection: { transaction_fields: ["hash"] },
    contracts: [
      {
        name: "Token",
        handler: "handlers.js",
        events: [
          { event: "Transfer(address indexed from, address indexed to, uint256 value)" },
          { event: "Transfer(address indexed from, address indexed to, uint256 indexed tokenId)", name: "NftTransfer" },
        ],
      },
    ],
    networks: recordings.map(({ blocks }, i) => ({
      id: nodes[i]!.chainId,
      rpc: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${i}`,
      start_block: Number(blocks[0]!.header.number),
      end_block: Number(blocks.at(-1)!.header.number),
      contracts: [
        { name: "Token", address: [...new Set(blocks.flatMap(({ logs }) => logs.map((log) => log.address)))] },
      ],
    })),
  };
  const project = tempFolder({
    "config.yaml": JSON.stringify(config, null, 2),
    "schema.graphql": SCHEMA,
    "handlers.js": HANDLERS,
  });
  try {
    const { code, output } = await runEnvio(project, ["start", "--exit-at-end"]);
    expect({ code, output }).toMatchObject({ code: 0 });
    const envio = startEnvio(project, ["start"]);
    return (await envio.query("{ Transfer { id token from to value transaction timestamp } }")).Transfer;
  } finally {
    await stopAllEnvio();
    server.close().closeAllConnections();
  }
}

afterAll(removeFolders);

describeWithRecordedData("token transfers in public blocks", () => {
  test("equal the 1,299 that Coinbase decoded and the 291 that Ethereum ETL did, value by value", async () => {
    const [coinbase, etl] = [coinbaseRecordings(), etlRecording()];
    const expected = coinbase.flatMap(({ transfers }) => transfers);
    expect([expected.length, etl.transfers.length]).toEqual([1_299, 291]);
    const byId = (rows: Json[]) => rows.toSorted((a, b) => a.id.localeCompare(b.id));
    expect(byId(await indexTransfers([...coinbase, etl]))).toEqual(byId([...expected, ...etl.transfers]));
  });
});
