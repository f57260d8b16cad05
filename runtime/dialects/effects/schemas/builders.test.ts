import { CONFIG, load } from "../../../../cli/project/project.fixture.js";
import { removeFolders } from "../../../../scenarios/support/folders.js";
import { BigDecimal } from "../../core/big-decimal.js";
import { fallBackOnProject } from "../../core/registry.js";
import { effectKey } from "../effect-key.js";
import { S } from "./builders.js";
import { toCodec } from "./schema.js";

fallBackOnProject(() => load({ "config.yaml": CONFIG.replace("networks", "chains") }).project);
afterAll(removeFolders);

const positive = S.refine(S.number, (value, s) => (value > 0 ? undefined : s.fail("Not positive.")));
const tagged = S.object(
  (s) => (s.tag("kind", "pool"), { fee: s.field("FEE", S.bigint), n: s.fieldOr("n", S.int32, 1) }),
);

test.each<[string, unknown, data: unknown, value: unknown, wrong: unknown]>([
  ["int32", S.int32, -5, -5, 2 ** 31],
  ["bigint", S.bigint, "-12", -12n, "1.5"],
  ["bigDecimal", S.bigDecimal, "0.25", BigDecimal("0.25"), "much"],
  ["address", S.address, `0x${"aB".repeat(20)}`, `0x${"aB".repeat(20)}`, "0xab"],
  ["evmChainId", S.evmChainId, 1, 1, 2],
  ["a tuple", [S.string, S.bigint], ["a", "1"], ["a", 1n], ["a"]],
  ["union", S.union([{ ok: true, n: S.bigint }, { ok: false }]), { ok: true, n: "1" }, { ok: true, n: 1n }, { ok: 1 }],
  ["nullable", S.array(S.nullable(S.bigint)), [null, "1"], [null, 1n], [undefined]],
  ["record", S.record(S.bigint), { a: "1" }, { a: 1n }, []],
  ["merge", S.merge({ a: S.bigint }, { b: S.boolean }), { a: "1", b: true }, { a: 1n, b: true }, { a: "1" }],
  ["jsonString", S.jsonString({ a: S.bigint }), '{"a":"1"}', { a: 1n }, "{"],
  ["transform", S.transform(S.string, Number, String), "5", 5, 5],
  ["refine", positive, 1, 1, 0],
  ["object", tagged, { kind: "pool", FEE: "3", n: 2 }, { fee: 3n, n: 2 }, { kind: "pair", FEE: "3" }],
  ["tuple", S.tuple((s) => ({ a: s.item(0, S.string), b: s.item(1, S.bigint) })), ["a", "1"], { a: "a", b: 1n }, []],
  ["shape", S.shape([S.bigint], (list) => ({ kind: "one", n: list[0] })), ["1"], { kind: "one", n: 1n }, "1"],
])("%s reads data, writes it back and refuses other data", (_name, schema, data, value, wrong) => {
  expect(S.parseOrThrow(data, schema)).toEqual(value);
  expect(toCodec(schema).write(value)).toEqual(data);
  expect(() => S.parseOrThrow(wrong, schema)).toThrow(/Expected|JSON|Not positive/);
});

test("a mismatch names its place", () => {
  const schema = { tokens: S.array({ symbol: S.string }) };
  expect(() => S.parseOrThrow({ tokens: [{ symbol: "A" }, { symbol: 1 }] }, schema)).toThrow(
    "At tokens.1.symbol: Expected a string, not 1.",
  );
});

test("inputs are equal by value, whatever the order of their keys", () => {
  expect(effectKey({ b: [1n, 'x"'], a: BigDecimal("1.50"), c: undefined }, "e")).toBe('{"a":"1.5","b":["1","x\\""]}');
  expect(() => effectKey({ a: new Set([1]) }, "e")).toThrow("The input of the effect e cannot hold Set(1) { 1 }.");
});
