import fc from "fast-check";
import { parseEnvFile } from "./env-file.js";

test("no junk swallows the variables around it", () => {
  const piece = fc.constantFrom(
    "A",
    "export ",
    "=",
    ": ",
    "#",
    " ",
    "\n",
    "\r\n",
    "\\",
    "\0",
    "__proto__",
    '"',
    "'",
    "`",
  );
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 20 }), (junk) => {
      const { variables } = parseEnvFile(`FIRST=1\n${junk}\nLAST=2\n`);
      expect(variables).toMatchObject({ FIRST: "1", LAST: "2" });
    }),
    { seed: 1, numRuns: 1_000 },
  );
});
