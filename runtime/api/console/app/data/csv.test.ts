import { expect, test } from "@jest/globals";
import { ExactNumber } from "../../../exact-json.js";
import { toCsv } from "./csv.js";

const HUGE = String(2n ** 256n - 1n);

test.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1+cmd|x", "'-1+cmd|x"],
  ["@SUM(A1)", "'@SUM(A1)"],
  ["＝1+1", "'＝1+1"],
  ["  =1+1", `"'  =1+1"`],
  ["\tx", `"'\tx"`],
  ["-1\n=2", `"'-1\n=2"`],
  ["a;=1", '"a;=1"'],
  ['a",=1', '"a"",=1"'],
  ["-5", "-5"],
  [-1.5e-9, "-1.5e-9"],
  [`-${HUGE}`, `-${HUGE}`],
  [[new ExactNumber(HUGE), 1], `"[${HUGE},1]"`],
  [false, "false"],
  ["", '""'],
  [null, ""],
])("%j is written as %j", (value, field) => {
  expect(toCsv(["id", "v"], [{ id: "a", v: value }])).toBe(`\ufeffid,v\r\na,${field}\r\n`);
});
