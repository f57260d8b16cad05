import fc from "fast-check";
import { parseJson, printJson } from "./request-json.js";

const outcome = (read: () => unknown) => {
  try {
    return read();
  } catch {
    return "refused";
  }
};

test("it reads any document as JSON.parse does, and refuses the same damaged ones", () => {
  const damage = fc.constantFrom("", "", ...'{}[]",:\\-.e0 \n\u00a0');
  fc.assert(
    fc.property(fc.json({ maxDepth: 4, stringUnit: "binary" }), fc.nat(), damage, fc.nat(1), (json, at, extra, cut) => {
      const text = json.slice(0, at % json.length) + extra + json.slice((at % json.length) + cut);
      const printed = outcome(() => printJson(parseJson(text)));
      expect(printed === "refused" ? printed : JSON.parse(String(printed))).toEqual(outcome(() => JSON.parse(text)));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test("numbers and keys come through as they were written", () => {
  const text = `{"__proto__":[${2n ** 256n},1.10,-0.1E-999],"2":0,"1":0}`;
  expect(printJson(parseJson(text))).toBe(text);
});
