import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { writeNewFiles } from "./new-files.js";

afterAll(removeFolders);

test("a file that appeared after the check is kept, and what was written before it is taken back", () => {
  const folder = tempFolder({ "src/late.ts": "mine" });
  const files = new Map(["a.txt", "demo/deep/b.txt", "src/c.ts", "src/late.ts"].map((path) => [path, "new"]));

  expect(() => writeNewFiles(folder, files)).toThrow("The project could not be written: EEXIST");
  expect(readdirSync(folder, { recursive: true })).toEqual(["src", join("src", "late.ts")]);
  expect(readFileSync(join(folder, "src/late.ts"), "utf8")).toBe("mine");
});
