import { expect, test } from "@jest/globals";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { formatBlock, formatTransaction, formatTransactionReceipt } from "viem";
import {
  type BlockField,
  blockFields,
  type TransactionField,
  transactionFields,
} from "../../runtime/model/evm-fields.js";
import {
  type FakeBlock,
  FakeChain,
  FakeNode,
  type Json,
  NodeError,
} from "../../runtime/sources/evm/fake-node.fixture.js";
import { eventOf, openSource, payloadsOf, select } from "../../runtime/sources/evm/source.fixture.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";

const data = join(recordedData, "evm");
const filesIn = (folder: string) =>
  readdirSync(join(data, folder), { recursive: true, encoding: "utf8" }).map((path) => join(data, folder, path));
const readJson = (path: string): Json => JSON.parse(gunzipSync(readFileSync(path)).toString());

const ALL_FIELDS = {
  block: Object.keys(blockFields) as BlockField[],
  transaction: Object.keys(transactionFields) as TransactionField[],
};

/** An anonymous event matches any log with its number of topics, so these five match every log once. */
const everyLog = (fields = ALL_FIELDS) =>
  [0, 1, 2, 3, 4].map((count) => {
    const inputs = Array.from({ length: count }, () => ({ type: "bytes32", indexed: true }));
    return select(eventOf({ type: "event", name: "Any", anonymous: true, inputs }), [], {
      id: count,
      wildcard: true,
      fields,
    });
  });

const pick = (from: Json, names: string) =>
  Object.fromEntries(names.split(" ").map((name) => [name, from[name] ?? undefined]));
const maybe = <T>(value: Json, convert: (value: Json) => T) => (value == null ? undefined : convert(value));

/** viem's reading of the block, and by hand where it keeps the node's text or knows no such field. */
function expectedBlock(header: Json) {
  const block = formatBlock(header);
  return {
    ...pick(
      block,
      "hash parentHash sha3Uncles logsBloom transactionsRoot stateRoot receiptsRoot miner extraData uncles",
    ),
    ...pick(block, "difficulty totalDifficulty size gasLimit gasUsed baseFeePerGas blobGasUsed excessBlobGas"),
    ...pick(block, "parentBeaconBlockRoot withdrawalsRoot sendCount sendRoot mixHash"),
    number: Number(block.number),
    timestamp: Number(block.timestamp),
    nonce: maybe(header.nonce, BigInt),
    l1BlockNumber: maybe(header.l1BlockNumber, Number),
  };
}

function expectedTransaction(log: Json, body: Json, rawReceipt: Json) {
  // viem drops the fields that it does not expect of a type, so it is not told the type.
  const transaction = formatTransaction({ ...body, type: undefined, authorizationList: undefined });
  const receipt = formatTransactionReceipt(rawReceipt);
  return {
    ...pick(transaction, "hash from to gas gasPrice maxPriorityFeePerGas maxFeePerGas maxFeePerBlobGas chainId"),
    ...pick(transaction, "r s accessList blobVersionedHashes"),
    ...pick(receipt, "cumulativeGasUsed gasUsed contractAddress logsBloom root"),
    ...pick(body, "v yParity"),
    transactionIndex: Number(log.transactionIndex),
    input: body.calls ? "0x" : transaction.input,
    value: body.calls ? 0n : transaction.value,
    nonce: BigInt(body.nonce),
    authorizationList: body.authorizationList?.map(({ signature, ...entry }: Json) => ({
      ...pick(signature ?? entry, "r s"),
      address: entry.address,
      chainId: BigInt(entry.chainId ?? entry.chain_id),
      nonce: Number(entry.nonce),
      yParity: Number(entry.yParity ?? signature.odd_y_parity),
    })),
    type: maybe(body.type, Number),
    kind: maybe(body.type, Number),
    status: maybe(rawReceipt.status, Number),
    effectiveGasPrice: receipt.effectiveGasPrice ?? transaction.gasPrice,
    l1Fee: maybe(rawReceipt.l1Fee, BigInt),
    l1GasPrice: maybe(rawReceipt.l1GasPrice, BigInt),
    l1GasUsed: maybe(rawReceipt.l1GasUsed, BigInt),
    l1FeeScalar: maybe(rawReceipt.l1FeeScalar, Number),
    gasUsedForL1: maybe(rawReceipt.gasUsedForL1, BigInt),
  };
}

function blockOf({ transactions, ...header }: Json, receipts: Json[]): FakeBlock {
  return { header, transactions, receipts, logs: receipts.flatMap((receipt) => receipt.logs) };
}

function nodeWith(...blocks: FakeBlock[]) {
  const node = Object.assign(new FakeNode(new FakeChain()), { finality: 0 });
  for (const block of blocks) node.chain.blocks[Number(block.header.number)] = block;
  return node;
}

/** Reads the block as final and as unfinalized, compares every field of every log, and gives the number of logs. */
async function checkBlock(block: FakeBlock, node = nodeWith(block)): Promise<number> {
  const number = Number(block.header.number);
  const place = (log: Json) => Number(log.transactionIndex) * 1e6 + Number(log.logIndex);
  const expected = block.logs
    .toSorted((a, b) => place(a) - place(b))
    .map((log) => ({
      contractName: "Token",
      eventName: "Any",
      chainId: 1,
      srcAddress: log.address,
      logIndex: Number(log.logIndex),
      params: Object.fromEntries(log.topics.map((topic: string, i: number) => [`_${i}`, topic])),
      block: expectedBlock(block.header),
      transaction: expectedTransaction(
        log,
        block.transactions.find(({ hash }) => hash === log.transactionHash),
        block.receipts.find(({ transactionHash }) => transactionHash === log.transactionHash),
      ),
    }));
  const { connect, read } = await openSource(node);
  await connect();
  for (const finalBlock of [number, number - 1]) {
    const { items, blocks } = await read(number, number, finalBlock, everyLog());
    expect(blocks.map(({ hash }) => hash)).toEqual([block.header.hash]);
    expect(payloadsOf(items)).toEqual(expected);
  }
  return expected.length;
}

/** The standard's exchanges for one method. */
function exchanges(method: string): { name: string; params: Json[]; result: Json; error: Json }[] {
  return filesIn(`execution-apis/${method}`).map((path) => {
    const text = readFileSync(path, "utf8");
    const [request, answer] = [/^>> (.*)/m, /^<< (.*)/m].map((pattern) => JSON.parse(pattern.exec(text)![1]!));
    return { name: basename(path), params: request.params, ...answer };
  });
}

const resultsOf = (method: string) =>
  exchanges(method)
    .map(({ result }) => result)
    .filter(Boolean);

/** Fields reach handlers only with a log. This gives one to each transaction that has none. */
function withLogs(block: FakeBlock): FakeBlock {
  const added = block.receipts
    .filter(({ logs }) => logs.length === 0)
    .map(({ blockHash, blockNumber, transactionHash, transactionIndex, from }) => {
      return {
        blockHash,
        blockNumber,
        transactionHash,
        transactionIndex,
        address: from,
        topics: [],
        data: "0x",
        logIndex: "0x0",
      };
    });
  return { ...block, logs: [...block.logs, ...added] };
}

describeWithRecordedData("recorded blocks", () => {
  test("of ten chains give every log, with every selectable field", async () => {
    const files = filesIn("blocks");
    const counts = { blocks: 0, logs: 0 };
    for (const path of files.filter((file) => file.endsWith("block.json.gz"))) {
      const beside = (pattern: RegExp) =>
        files.filter((f) => dirname(f) === dirname(path) && pattern.test(f)).flatMap(readJson);
      const [listed, apart] = [beside(/receipts\.json/), beside(/-receipt\.json/)];
      const block = withLogs(blockOf(readJson(path), [...listed, ...apart]));
      const node = nodeWith(block);
      // On Cronos a receipt can be missing from its block's list, and still be found by its hash.
      node.on("eth_getBlockReceipts", () => listed);
      await checkBlock(block, node);
      counts.blocks++;
      counts.logs += listed.flatMap((receipt) => receipt.logs).length;
    }
    expect(counts).toEqual({ blocks: 24, logs: 1_973 });
  });

  test("that Coinbase kept as nodes gave them do too", async () => {
    const decode = (base64: string) => JSON.parse(Buffer.from(base64, "base64").toString());
    const counts = { blocks: 0, logs: 0 };
    for (const path of filesIn("chainstorage").filter((file) => /raw.*\.gz$/.test(basename(file)))) {
      const { header, transactionReceipts } = readJson(path).ethereum;
      counts.logs += await checkBlock(blockOf(decode(header), transactionReceipts.map(decode)));
      counts.blocks++;
    }
    expect(counts).toEqual({ blocks: 9, logs: 2_261 });
  });
});

describeWithRecordedData("the standard's exchanges", () => {
  const headers = () => resultsOf("eth_getBlockByNumber");
  const latest = () => exchanges("eth_getBlockByNumber").find(({ name }) => name === "get-latest.io")!.result;
  /** The exchanges have few headers, so the latest stands in for the others. */
  const headerOf = ({ blockHash, blockNumber }: Json) =>
    headers().find(({ hash }) => hash === blockHash) ?? { ...latest(), hash: blockHash, number: blockNumber };

  test("give the fields of every whole block, and of the header of every fork", async () => {
    const receipts = resultsOf("eth_getBlockReceipts").flat();
    const whole = [latest(), ...resultsOf("eth_getBlockByHash")].map((block) =>
      withLogs(
        blockOf(
          block,
          block.transactions.map(({ hash }: Json) => receipts.find((r) => r.transactionHash === hash)),
        ),
      ),
    );
    for (const block of whole) expect(await checkBlock(block)).toBeGreaterThan(0);

    expect(headers()).toHaveLength(9);
    for (const header of headers()) {
      const log = { ...whole[0]!.logs[0], blockHash: header.hash, blockNumber: header.number };
      const { connect, read } = await openSource(nodeWith({ header, transactions: [], receipts: [], logs: [log] }));
      const { number } = await connect();
      const { items } = await read(number, number, number, everyLog({ ...ALL_FIELDS, transaction: [] }));
      expect(payloadsOf(items).map(({ block }) => block)).toEqual([expectedBlock(header)]);
    }
  });

  test("give the fields of every type of transaction", async () => {
    const types = new Set<number>();
    for (const receipt of resultsOf("eth_getTransactionReceipt")) {
      const body = resultsOf("eth_getTransactionByHash").find(({ hash }) => hash === receipt.transactionHash);
      expect(await checkBlock(withLogs(blockOf({ ...headerOf(receipt), transactions: [body] }, [receipt])))).toBe(1);
      types.add(Number(body.type));
    }
    expect([...types].sort()).toEqual([0, 1, 2, 3, 4]);
  });

  test("give the logs that the standard's filters do", async () => {
    const answered = exchanges("eth_getLogs").filter(({ result }) => result);
    const logs = new Map(answered.flatMap(({ result }) => result).map((log) => [log.blockNumber + log.logIndex, log]));
    const chain = new FakeChain(100);
    for (const log of logs.values()) {
      const block = chain.blocks[Number(log.blockNumber)]!;
      block.logs.push(log);
      block.header.hash = chain.blocks[Number(log.blockNumber) + 1]!.header.parentHash = log.blockHash;
    }
    const abi = { ...eventOf("Any(bytes32 indexed _0, bytes32 indexed _1, bytes32 word)").abi, anonymous: true };
    expect(answered).toHaveLength(6);
    for (const { params, result } of answered) {
      const { address, topics = [], fromBlock = result[0].blockNumber, toBlock = fromBlock } = params[0];
      const conditions = topics.flatMap((values: Json, i: number) =>
        values?.length ? [[`_${i}`, { values, contractAddresses: false }]] : [],
      );
      const selected = select(eventOf(abi), address ?? [], {
        wildcard: !address,
        filters: [Object.fromEntries(conditions)],
      });
      const { connect, read } = await openSource(new FakeNode(chain));
      await connect();
      const { items } = await read(Number(fromBlock), Number(toBlock), 50, [selected]);
      expect(
        payloadsOf(items).map(({ block, params }) => [block.hash, block.timestamp, ...Object.values(params)]),
      ).toEqual(result.map((log: Json) => [log.blockHash, Number(log.blockTimestamp), ...log.topics, log.data]));
    }
  });

  test("that are errors or nulls never pass for an empty range", async () => {
    const errors = exchanges("eth_getLogs").flatMap(({ error }) => (error ? [error] : []));
    const notFound = exchanges("eth_getBlockByNumber").find(({ name }) => name === "get-block-notfound.io")!;
    const block = blockOf(
      latest(),
      resultsOf("eth_getBlockReceipts")
        .flat()
        .filter((r) => r.blockHash === latest().hash),
    );
    const node = nodeWith(block);
    const { connect, read } = await openSource(node);
    const { number } = await connect();
    expect(errors).toHaveLength(3);
    node.on("eth_getLogs", (_params, honest) => {
      const error = errors.pop();
      if (error) throw new NodeError(error.message, error.code);
      return honest();
    });
    let nulls = 6;
    node.on("eth_getBlockByNumber", (_params, honest) => (nulls-- > 0 ? notFound.result : honest()));
    expect((await read(number, number, number, everyLog())).items).toHaveLength(11);
  });
});
