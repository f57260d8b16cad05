import fc from "fast-check";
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

test("any text is refused, or gives steps that read back the same once they are quoted", () => {
  const unit = fc.constantFrom(..."$.[]\"'\\a0-é\0 ", '["', '"]', "['", "']");
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 6 }), (path) => {
      const steps = parseJsonPath(path);
      expect(steps && parseJsonPath(`$${steps.map((step) => `[${JSON.stringify(step)}]`).join("")}`)).toEqual(steps);
    }),
    { seed: 1, numRuns: 2_000 },
  );
});
