import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { ExactNumber, parseJson, printJson, reviveExactly } from "./exact-json.js";

const HUGE = String(2n ** 256n - 1n);

test("numbers keep every digit and their scale", () => {
  const text = `{"a":[${HUGE},-${HUGE},1.10,1e400,9007199254740993,7],"b":"${HUGE} \\" 1.10"}`;
  expect(printJson(parseJson(text))).toBe(text);
  expect(parseJson(`[7,${HUGE},"${HUGE}"]`)).toStrictEqual([7, new ExactNumber(HUGE), HUGE]);
});

test("everything else is read and printed as JSON does it", () => {
  fc.assert(
    fc.property(fc.json(), (text) => {
      expect(printJson(parseJson(text))).toBe(JSON.stringify(JSON.parse(text)));
      expect(printJson(parseJson(text), "")).toBe(JSON.stringify(JSON.parse(text), null, 2));
    }),
    { seed: 1 },
  );
});

test("a string of megabytes is read", () => {
  const long = 'a"1'.repeat(500_000);
  expect(parseJson(JSON.stringify([long]))).toEqual([long]);
});

test("the reviver keeps the digits that the browser hands it", () => {
  expect(reviveExactly("", Number(HUGE), { source: HUGE })).toStrictEqual(new ExactNumber(HUGE));
  expect(reviveExactly("", 7, { source: "7" })).toBe(7);
  expect(reviveExactly("", 7)).toBe(7);
});
