import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "../support/folders.js";

test("the lock file names no registry, so it installs from whichever one a machine uses", () => {
  const { packages } = JSON.parse(readFileSync(join(repositoryRoot, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((path) => "resolved" in packages[path])).toEqual([]);
});
