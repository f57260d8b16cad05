import fc from "fast-check";
import { RpcFailure } from "../rpc/failure.js";
import { decodeReply } from "../rpc/reply.js";
import { blockCall, parseLogs, ScannedLogs, toQuantity } from "./answers.js";
import { logsCall } from "./log-filter.js";

const range = { fromBlock: 0, toBlock: 2 ** 40 };
const scanning = logsCall({ topics: [] } as never, range);
const parsing = { ...scanning, scan: undefined };
const context = { now: 0, redact: (text: string) => text };

const hex = (bytes: fc.Arbitrary<Uint8Array>) => bytes.map((value) => `0x${Buffer.from(value).toString("hex")}`);
/** Mostly one of two values, so that neighbouring logs repeat one another. */
const sized = (length: number) =>
  fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(`0x${"ab".repeat(length)}`, `0x${"ab".repeat(length - 1)}ac`) },
    hex(fc.uint8Array({ minLength: length, maxLength: length })),
  );
const quantity = fc.oneof(fc.nat(2), fc.nat()).map(toQuantity);
const log = fc
  .record(
    {
      address: sized(20),
      topics: fc.array(sized(32), { maxLength: 4 }),
      data: hex(fc.uint8Array({ maxLength: 40 })),
      blockNumber: quantity,
      blockHash: sized(32),
      transactionHash: sized(32),
      transactionIndex: quantity,
      logIndex: quantity,
      blockTimestamp: fc.option(quantity),
      removed: fc.constant(false),
      type: fc.constantFrom("mined", null),
    },
    {
      requiredKeys: [
        "address",
        "topics",
        "data",
        "blockNumber",
        "blockHash",
        "transactionHash",
        "transactionIndex",
        "logIndex",
      ],
    },
  )
  .chain((json) => fc.shuffledSubarray(Object.entries(json), { minLength: Object.keys(json).length }))
  .map(Object.fromEntries);
const logs = fc.array(log, { minLength: 1, maxLength: 6 });

const replyWith = (result: unknown) =>
  JSON.stringify([
    { jsonrpc: "2.0", id: 2, result },
    { jsonrpc: "2.0", id: 1, result: { extraData: "é" } },
  ]);

const outcomesOf = (body: string, call: typeof scanning) =>
  decodeReply({ status: 200, body: Buffer.from(body) }, [blockCall(1), call], context);

function read(body: string, call: typeof scanning) {
  const outcomes = outcomesOf(body, call);
  if (outcomes instanceof RpcFailure) return outcomes.message;
  try {
    return [outcomes[0], parseLogs(outcomes[1], range)];
  } catch (error) {
    return (error as RpcFailure).message;
  }
}

test("logs as nodes send them are scanned, with the keys in any order, to what parsing gives", () => {
  fc.assert(
    fc.property(logs, (result) => {
      const body = replyWith(result);
      expect((outcomesOf(body, scanning) as unknown[])[1]).toBeInstanceOf(ScannedLogs);
      expect(read(body, scanning)).toEqual(read(body, parsing));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a damaged or unusual reply gives what parsing gives, or its failure", () => {
  const insert = fc.constantFrom(...'"\\,:[]{} 0aAgxé\n', "", "true", "null", "\\u0061", '"removed":true,');
  fc.assert(
    fc.property(logs, fc.nat(), fc.nat(2), insert, (result, place, cut, text) => {
      const clean = replyWith(result);
      const at = place % clean.length;
      const body = clean.slice(0, at) + text + clean.slice(at + cut);
      expect(read(body, scanning)).toEqual(read(body, parsing));
    }),
    { seed: 2, numRuns: 1500 },
  );
});

test("logs that are marked as removed, or are some other call's result, are not taken", () => {
  const [one] = fc.sample(log, { seed: 3, numRuns: 1 });
  expect(read(replyWith([{ ...one, removed: true }]), scanning)[1]).toEqual([]);
  const others = JSON.stringify([
    { id: 1, result: [one] },
    { id: 2, result: [] },
  ]);
  expect(read(others, scanning)).toEqual([[one], []]);
});
