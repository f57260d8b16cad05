import fc from "fast-check";
import { decodeColumn, encodeColumn, Unstorable } from "./columns.js";

const roundTrip = (values: unknown[]) => decodeColumn(JSON.parse(JSON.stringify(encodeColumn(values))));

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(undefined, null, true, false, -0, NaN, Infinity, -Infinity, "", "\ud800", 2 ** 53, 0n),
    fc.maxSafeInteger(),
    fc.double(),
    fc.bigInt({ min: -(2n ** 256n), max: 2n ** 256n }),
    fc.string({ unit: "binary", maxLength: 4 }),
    fc.uint8Array({ maxLength: 4 }),
    fc.array(tie("value"), { maxLength: 4 }),
    fc
      .array(fc.tuple(fc.constantFrom("a", "b", "0", "__proto__", '"}; throw 1; //'), tie("value")), { maxLength: 3 })
      .map((entries) => Object.fromEntries(entries)),
  ),
}));

test("plain values come back as they were, with their keys in order", () => {
  const show = (values: unknown[]) =>
    JSON.stringify(values, (_, part) => (typeof part === "bigint" ? `${part}` : part));
  fc.assert(
    fc.property(fc.array(fc.tuple(value, fc.integer({ min: 1, max: 3 }))), (runs) => {
      const values = runs.flatMap(([one, length]) => Array.from({ length }, () => one));
      expect(roundTrip(values)).toStrictEqual(values);
      expect(show(roundTrip(values))).toBe(show(values));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("objects are shared or frozen only where they were", () => {
  const frozen = Object.freeze({});
  const rows = roundTrip([1, 2, 3, 4].map(() => ({ own: { n: 1 }, frozen }))) as { own: object; frozen: object }[];
  expect(rows[0]!.own).not.toBe(rows[1]!.own);
  expect(Object.isFrozen(rows[0]!.own)).toBe(false);
  expect(Object.isFrozen(rows[0]!.frozen)).toBe(true);
});

test.each([new Date(), new Map(), () => {}, Symbol("a")])("%p is refused rather than changed", (odd) => {
  expect(() => encodeColumn([{ odd }])).toThrow(Unstorable);
});
