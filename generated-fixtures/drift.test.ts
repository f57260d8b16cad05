import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { removeFolders, writeFiles } from "../scenarios/support/folders.js";
import { codegen, copyInputs, OUTPUTS, readTree, samples } from "./samples.fixture.js";

const NOT_COMMITTED = ["package.json", "config.schema.json", ".codegen.json"];

const committedPart = (folder: string) =>
  Object.fromEntries(Object.entries(readTree(folder)).filter(([path]) => !NOT_COMMITTED.includes(basename(path))));

afterAll(removeFolders);

test.each(samples)("%s has not drifted (generated-fixtures/README.md says how to update it)", async (sample) => {
  const [fresh, committed] = [copyInputs(sample), join(__dirname, sample)];
  await codegen(fresh);
  if (process.env.UPDATE_FIXTURES === "true") {
    for (const output of OUTPUTS) rmSync(join(committed, output), { recursive: true, force: true });
    writeFiles(committed, committedPart(fresh));
  }
  expect(committedPart(fresh)).toEqual(committedPart(committed));
});
