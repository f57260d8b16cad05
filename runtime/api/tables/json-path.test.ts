import { parseJsonPath } from "./json-path.js";

test.each([
  ["$", []],
  ["$.a.b[0]", ["a", "b", "0"]],
  ["a-b._c", ["a-b", "_c"]],
  ["[0].[1]", ["0", "1"]],
  [String.raw`["a \"b\"\n"]['it\'s "c"']`, ['a "b"\n', `it's "c"`]],
])("%s", (path, steps) => {
  expect(parseJsonPath(path)).toEqual(steps);
});

test.each(["", ".", "a..b", "a b", "[-1]", "[a]", '["a]', String.raw`["\x"]`, "$$"])("%j is malformed", (path) => {
  expect(parseJsonPath(path)).toBeUndefined();
});
