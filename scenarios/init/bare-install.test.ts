import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { TEMPLATES } from "../../cli/init/choices.js";
import { keysOf } from "../../runtime/model/values.js";
import { shell } from "../install/shell.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";

let sluice: string;

// As npx installs it: with its dependencies, and none of the optional peers that this checkout has for its tests.
beforeAll(() => {
  sluice = tempFolder();
  for (const path of ["package.json", "dist", "templates"]) {
    cpSync(join(repositoryRoot, path), join(sluice, path), { recursive: true });
  }
  for (const name of Object.keys(JSON.parse(readFileSync(join(sluice, "package.json"), "utf8")).dependencies)) {
    const link = join(sluice, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(repositoryRoot, "node_modules", name), link, "junction");
  }
});
afterAll(removeFolders);

test.each(keysOf(TEMPLATES).filter((template) => "ecosystem" in TEMPLATES[template]))(
  "init creates %s before any of that chain's libraries is installed",
  async (template) => {
    const output = await shell(tempFolder(), `node "$SLUICE/dist/cli/main.js" init -t ${template}`, { SLUICE: sluice });
    expect(output).toContain(`Next:\n  npm install\n  npm run ${template === "cosmos" ? "codegen" : "demo"}  #`);
  },
);
