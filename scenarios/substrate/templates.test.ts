import { join } from "node:path";
import { linkDependencies } from "../demo/link-dependencies.js";
import { shell } from "../install/shell.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { succeed, templateFile } from "./support.js";
import { templateRuntimes } from "./synthetic-runtime.js";

afterAll(removeFolders);

test("the templates' metadata is what write-templates.ts gives", () => {
  for (const [path, runtime] of Object.entries(templateRuntimes()))
    expect(JSON.parse(templateFile(path))).toEqual(runtime);
});

test.each([
  ["substrate-explorer", "typescript"],
  ["ink-erc20", "typescript"],
  ["frontier", "javascript"],
])("%s in %s passes its npm test", async (template, language) => {
  const project = join(tempFolder(), "Zoë's indexer");
  await succeed(".", ["init", "template", "-t", template, "-l", language, "-d", project]);
  linkDependencies(project);
  expect(await shell(project, "npm test")).toContain("pass 4\n");
});
