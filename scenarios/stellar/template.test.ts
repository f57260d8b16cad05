import { join } from "node:path";
import { linkDependencies } from "../demo/link-dependencies.js";
import { shell } from "../install/shell.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";

afterAll(removeFolders);

test("the stellar template passes its npm test, which runs the demo's stand-ins and indexer", async () => {
  const project = join(tempFolder(), "ledgers");
  expect(await runEnvio(".", ["init", "template", "-t", "stellar", "-l", "typescript", "-d", project])).toMatchObject({
    code: 0,
    output: expect.stringContaining("npm run dev   # index the real chain"),
  });
  linkDependencies(project);
  expect(await shell(project, "npm test")).toContain("pass 4\n");
});
