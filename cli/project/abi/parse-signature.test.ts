import fc from "fast-check";
import { parseAbiItem, toEventSelector } from "viem";
import { checkEvent } from "./check-event.js";
import { parseSignature } from "./parse-signature.js";

const read = (text) => checkEvent(parseSignature(text));

test("agrees with viem on any signature", () => {
  const { parameters } = fc.letrec((tie) => ({
    type: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("address", "bool", "string", "bytes", "bytes32", "uint", "int24"),
      tie("parameters").map((list) => `(${list.map(([type, name]) => type + name).join(", ")})`),
    ),
    parameters: fc
      .array(
        fc.tuple(tie("type"), fc.constantFrom("", "[]", "[2][]"), fc.constantFrom("", " a", " _b", " indexedAt")),
        { minLength: 1, maxLength: 3 },
      )
      .map((list) => list.map(([type, array, name], index) => [type + array, name && name + index])),
  }));
  fc.assert(
    fc.property(parameters, fc.boolean(), (list, indexed) => {
      const text = `Made(${list.map(([type, name]) => `${type}${indexed ? " indexed" : ""}${name}`).join(", ")})`;
      const expected = parseAbiItem(`event ${text}`);
      expect(read(text)).toMatchObject(expected);
      expect(toEventSelector(read(text))).toBe(toEventSelector(expected));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("takes keywords as names, and the spellings of Solidity and ethers", () => {
  expect(read("A(address payable indexed alias, tuple(uint8 reference)[] static)").inputs).toEqual([
    { name: "alias", type: "address", indexed: true },
    { name: "static", type: "tuple[]", indexed: false, components: [{ name: "reference", type: "uint8" }] },
  ]);
});
