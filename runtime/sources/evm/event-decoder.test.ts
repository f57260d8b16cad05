import { beforeAll, expect, test } from "@jest/globals";
import { isNativeError } from "node:util/types";
import fc from "fast-check";
import {
  type AbiEvent,
  type AbiParameter,
  decodeEventLog,
  encodeAbiParameters,
  getAddress,
  type Hex,
  toEventSelector,
  toHex,
} from "viem";
import { MalformedData } from "./abi-reader.js";
import { canonicalAddress, createAddressFormat } from "./address.js";
import { type Codec, createEventDecoder } from "./event-decoder.js";
import { address, word } from "./fake-node.fixture.js";
import { loadKeccak } from "./keccak.js";
import { eventOf } from "./source.fixture.js";

let codec: Codec;
beforeAll(async () => {
  const keccak = await loadKeccak();
  codec = { keccak, formatAddress: createAddressFormat("checksum", keccak) };
});

const RUNS = { seed: 11, numRuns: 1_000 };
const bytesOf = (minLength: number, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength }).map((b) => toHex(b));
const named = (params: AbiParameter[]) => params.map((param, i) => ({ ...param, name: `p${i}` }));
const dataOf = (...words: (number | bigint)[]) => `0x${words.map((value) => word(value).slice(2)).join("")}`;

const { param: anyParam } = fc.letrec<{ param: AbiParameter }>((tie) => ({
  param: fc.oneof(
    { maxDepth: 3 },
    fc
      .constantFrom(
        ..."address bool string bytes bytes1 bytes20 bytes32 uint8 uint48 uint256 int8 int56 int256".split(" "),
      )
      .map((type) => ({ type })),
    fc.tuple(tie("param"), fc.constantFrom("[]", "[1]", "[3]")).map(([p, suffix]) => ({ ...p, type: p.type + suffix })),
    fc
      .array(tie("param"), { minLength: 1, maxLength: 3 })
      .map((parts) => ({ type: "tuple", components: named(parts) })),
  ),
}));

function valueOf(param: AbiParameter): fc.Arbitrary<unknown> {
  const [, inner, length] = /^(.*)\[(\d*)\]$/.exec(param.type) ?? [];
  if (inner) return fc.array(valueOf({ ...param, type: inner }), { minLength: +length!, maxLength: +length! || 3 });
  if ("components" in param) return fc.tuple(...param.components.map(valueOf));
  const size = Number(/\d+/.exec(param.type));
  if (param.type.startsWith("uint")) return fc.bigInt(0n, 2n ** BigInt(size) - 1n);
  if (param.type.startsWith("int")) return fc.bigInt(-(2n ** BigInt(size - 1)), 2n ** BigInt(size - 1) - 1n);
  if (param.type.startsWith("bytes")) return bytesOf(size, size || 70);
  return { address: bytesOf(20), bool: fc.boolean(), string: fc.string({ unit: "binary" }) }[param.type]!;
}

const anyLog = fc
  .tuple(fc.array(fc.tuple(anyParam, fc.boolean()), { maxLength: 5 }), fc.boolean())
  .chain(([given, anonymous]) => {
    const inputs = named(
      given.map(([param, indexed], i) => ({ ...param, indexed: indexed && i < 3 })),
    ) as AbiEvent["inputs"];
    const abi: AbiEvent = { type: "event", name: "E", anonymous, inputs };
    const inData = inputs.filter(({ indexed }) => !indexed);
    const topicOf = (param: AbiParameter) =>
      /^(string|bytes|tuple)$|\]/.test(param.type)
        ? bytesOf(32)
        : valueOf(param).map((v) => encodeAbiParameters([param], [v]));
    return fc.record({
      abi: fc.constant(abi),
      topics: fc
        .tuple(...inputs.filter(({ indexed }) => indexed).map(topicOf))
        .map((topics) => (anonymous ? topics : [toEventSelector(abi), ...topics])),
      data: fc.tuple(...inData.map(valueOf)).map((values): string => encodeAbiParameters(inData, values)),
    });
  });

/** viem gives integers of up to 48 bits as numbers. */
function widen(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return typeof value === "number" ? BigInt(value) : value;
  return Array.isArray(value)
    ? value.map(widen)
    : Object.fromEntries(Object.entries(value).map(([k, v]) => [k, widen(v)]));
}

const byViem = (abi: AbiEvent, topics: Hex[], data: string) =>
  widen(decodeEventLog({ abi: [abi], topics: topics as [], data: data as Hex }).args ?? {});
const decoderOf = (abi: AbiEvent | string) => createEventDecoder(eventOf(abi, { tuples: "object" }), codec);

test("any event decodes to viem's values", () => {
  fc.assert(
    fc.property(anyLog, ({ abi, topics, data }) => {
      const { topic0, topicCount, decode } = decoderOf(abi);
      expect([topic0, topicCount]).toEqual([abi.anonymous ? undefined : topics[0], topics.length]);
      expect(decode(topics, data)).toEqual(byViem(abi, topics, data));
    }),
    RUNS,
  );
});

test("damaged data gives viem's value wherever viem has one, and otherwise at worst MalformedData", () => {
  const junk = fc.oneof(
    fc.nat(12).map((n) => word(32 * n)),
    fc.nat(300).map(word),
    bytesOf(32),
    bytesOf(0, 40),
  );
  const outcomes = { decoded: 0, refused: 0 };
  fc.assert(
    fc.property(anyLog, fc.array(fc.tuple(fc.nat(), junk), { minLength: 1, maxLength: 3 }), (log, damage) => {
      const words: string[] = log.data.slice(2).match(/.{64}/g) ?? [""];
      for (const [place, value] of damage) words[place % words.length] = value.slice(2);
      const data = `0x${words.join("")}`;
      const attempt = (decode: () => unknown) => {
        try {
          return decode();
        } catch (error) {
          return error;
        }
      };
      const theirs = attempt(() => byViem(log.abi, log.topics, data));
      const ours = attempt(() => decoderOf(log.abi).decode(log.topics, data));
      if (!isNativeError(theirs)) expect(ours).toEqual(theirs);
      else if ((ours as Error).stack) expect(ours).toBeInstanceOf(MalformedData);
      outcomes[ours instanceof MalformedData ? "refused" : "decoded"]++;
    }),
    { ...RUNS, numRuns: 2_000 },
  );
  expect(Math.min(outcomes.decoded, outcomes.refused)).toBeGreaterThan(200);
});

test.each([
  ["E(uint256 a)", "0x"],
  ["E(bool a)", dataOf(2)],
  ["E(uint256[] a)", dataOf(32, 2n ** 255n)],
  ["E(uint256[] a)", dataOf(32, 2 ** 40)],
  ["E(uint256[0][] a)", dataOf(32, 2 ** 40)],
  ["E(bytes a)", dataOf(32, 33, 0)],
  // A thousand arrays of a thousand arrays of a thousand numbers, all in one place.
  ["E(uint256[][][] a)", dataOf(32, ...[0, 1, 2].flatMap(() => [1_000, ...Array(1_000).fill(32_000)]))],
])("%s refuses malformed data before allocating (%#)", (event, data) => {
  expect(() => decoderOf(event).decode([word(0)], data)).toThrow(MalformedData);
});

test("NUL and a byte-order mark are kept, and bad UTF-8 is replaced", () => {
  const text = (bytes: Hex) => decoderOf("E(string a)").decode([], encodeAbiParameters([{ type: "bytes" }], [bytes])).a;
  expect([text("0x610062"), text("0xefbbbf61"), text("0xff")]).toEqual(["a\0b", "\ufeffa", "\ufffd"]);
});

test("tuples are arrays or objects, as the dialect says", () => {
  const event = eventOf("E((address owner, uint256[])[] xs)");
  const data = encodeAbiParameters(event.abi.inputs, [[[address(1), [2n, 3n]]]]);
  const decoder = createEventDecoder(event, codec);
  expect(decoder.topic0).toBe(toEventSelector("E((address,uint256[])[])"));
  expect(decoder.decode([], data)).toEqual({ xs: [[address(1), [2n, 3n]]] });
  expect(decoderOf(event.abi).decode([], data)).toEqual({ xs: [{ owner: address(1), 1: [2n, 3n] }] });
});

test("a parameter named __proto__ is an ordinary key", () => {
  expect(Object.entries(decoderOf("E(uint8 __proto__)").decode([], dataOf(5)))).toEqual([["__proto__", 5n]]);
});

test("checksums equal viem's, before and after the cache turns over", () => {
  const check = () =>
    fc.assert(
      fc.property(bytesOf(20), (text) => codec.formatAddress(text.slice(2)) === getAddress(text)),
      RUNS,
    );
  check();
  for (let i = 0; i < 140_000; i++) codec.formatAddress(address(i).slice(2));
  check();
});

test("an address is canonical in lower case, and other text is refused", () => {
  expect(canonicalAddress(getAddress(address(0xabcdef)))).toBe(address(0xabcdef));
  expect(() => canonicalAddress("0x12")).toThrow('"0x12" is not an address.');
});
