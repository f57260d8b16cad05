import { getAddress, parseAbiItem } from "viem";
import { CONTRACT_ADDRESSES, readFilters } from "./filters.js";

function read(type: string, written: unknown) {
  const abi = parseAbiItem(`event E(${type} indexed a, bool indexed b, uint256 c)` as string);
  return readFilters(written, { name: "E", abi, paramNames: ["a", "b", "c"] } as never);
}

const match = (values: unknown[], contractAddresses = false) => ({ values, contractAddresses });
const ADDRESS = `0x${"ab".repeat(20)}`;

test.each([
  ["address", [getAddress(ADDRESS), ADDRESS], [ADDRESS]],
  ["uint8", [255, 0n], [255n, 0n]],
  ["int8", -128n, [-128n]],
  ["bytes2", "0xAB01", ["0xab01"]],
  ["bytes", "0x", ["0x"]],
  ["string", "", [""]],
  ["bool", false, [false]],
  ["uint8[]", `0x${"0".repeat(64)}`, [`0x${"0".repeat(64)}`]],
])("a filter on %s is normalised", (type, written, values) => {
  expect(read(type, { a: written })).toEqual([{ a: match(values) }]);
});

test.each([
  ["address", "0x12"],
  ["address", null],
  ["uint8", 256n],
  ["uint256", -1n],
  ["uint256", 2 ** 53],
  ["int8", 128],
  ["bytes2", "0xab"],
  ["bytes", "0xabc"],
  ["bool", "true"],
  ["uint8[]", [[1n]]],
])("a filter on %s refuses %s", (type, value) => {
  expect(() => read(type, { a: value })).toThrow(/^The filter on "a" of E needs /);
});

test("the stand-in for a contract's addresses is found beside other addresses, however it was formatted", () => {
  const written = [{ a: [getAddress(CONTRACT_ADDRESSES), ADDRESS], b: true }, { a: CONTRACT_ADDRESSES.toLowerCase() }];
  expect(read("address", written)).toEqual([{ a: match([ADDRESS], true), b: match([true]) }, { a: match([], true) }]);
});

test("an empty object matches everything, and an empty list nothing", () => {
  expect([{}, { a: undefined }, [{ b: true }, {}]].map((one) => read("bool", one))).toEqual(Array(3).fill(undefined));
  expect([[], { a: [], b: true }].map((one) => read("bool", one))).toEqual([[], []]);
});

test("unknown names, and what is no filter, are refused", () => {
  expect(() => read("bool", { d: 1 })).toThrow('E has no parameter "d"');
  expect(() => read("bool", { c: 1n })).toThrow('"c" of E is not indexed');
  expect(() => read("bool", Promise.resolve({}))).toThrow("must be an object of indexed parameters");
});
