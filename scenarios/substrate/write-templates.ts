// Writes the templates' synthetic metadata anew: npx tsx scenarios/substrate/write-templates.ts
import { join } from "node:path";
import { repositoryRoot, writeFiles } from "../support/folders.js";
import { templateRuntimes } from "./synthetic-runtime.js";

for (const [path, runtime] of Object.entries(templateRuntimes())) {
  writeFiles(join(repositoryRoot, "templates"), { [path]: `${JSON.stringify(runtime, undefined, 2)}\n` });
}
