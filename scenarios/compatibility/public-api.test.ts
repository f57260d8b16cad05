import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";

let fresh: string;

beforeAll(() => {
  fresh = tempFolder();
  execFileSync(process.execPath, ["--import=tsx", join(__dirname, "write-reports.ts"), fresh], { cwd: repositoryRoot });
});
afterAll(removeFolders);

test.each(["types.txt", "interface.txt"])("%s has not drifted (if the change is meant: npm run public-api)", (file) => {
  expect(readFileSync(join(fresh, file), "utf8")).toBe(readFileSync(join(__dirname, "public-api", file), "utf8"));
});
