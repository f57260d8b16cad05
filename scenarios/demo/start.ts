// `npm start`: the ERC-20 template's demo, in a temporary project that uses this checkout.
import { spawn } from "node:child_process";
import { writeNewFiles } from "../../cli/init/new-files.js";
import { projectFiles } from "../../cli/init/project-files.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { linkDependencies } from "./link-dependencies.js";

const folder = tempFolder();
process.once("exit", removeFolders);
const choices = { folder, name: "ERC-20 demo", template: "erc20", language: "typescript" } as const;
writeNewFiles(folder, projectFiles(choices, `file:${repositoryRoot}`));
linkDependencies(folder);

const demo = spawn(process.execPath, ["demo/run.mjs"], { cwd: folder, stdio: "inherit" });
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => demo.kill(signal));
demo.once("exit", (code) => process.exit(code ?? 1));
