import { expect, test } from "@jest/globals";
import { abbreviateNumber, abbreviateText, abbreviateTime } from "./abbreviate.js";

test.each([
  ["0", "0"],
  ["-1234567", "-1,234,567"],
  ["1000000000000000000000000001", "1,000,000,000,000,000,000,000,000,001"],
  ["1234.50", "1,234.50"],
  ["0.999999999999", "0.99999999…"],
  ["0.00000000001234567", "0.00000000001234…"],
  ["NaN", "NaN"],
])("the number %s is shown as %s", (digits, text) => expect(abbreviateNumber(digits)).toEqual({ text }));

test("a very long number shows its first groups and its length", () => {
  expect(abbreviateNumber(String(2n ** 256n - 1n))).toEqual({ text: "115,792,089,…", note: "78 digits" });
  expect(abbreviateNumber(String(-(10n ** 30n)))).toEqual({ text: "-1,000,000,…", note: "31 digits" });
});

test("hashes keep both ends, and hidden characters are shown", () => {
  expect(abbreviateText(`1-0xabcdef${"0".repeat(30)}1234-7`)).toBe("1-0xabcdef…1234-7");
  expect(abbreviateText("US\u200bDC\u202e")).toBe("US\\u{200b}DC\\u{202e}");
  expect(abbreviateText("x".repeat(1e6))).toHaveLength(161);
});

test("times are in UTC", () => {
  expect(abbreviateTime("2024-01-15T12:34:56.123+02:00")).toBe("2024-01-15 10:34:56");
  expect(abbreviateTime("infinity")).toBe("infinity");
});
