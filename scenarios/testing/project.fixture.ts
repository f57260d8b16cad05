import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { runEnvio, SHORT_LIVED } from "../support/envio.js";
import { repositoryRoot, tempFolder } from "../support/folders.js";

/** A project after codegen, with this package, `generated` and the named tools in its `node_modules`. */
export async function installedProject(files: Record<string, string>, tools: string[] = []): Promise<string> {
  const folder = tempFolder(files);
  const { code, output } = await runEnvio(folder, ["codegen"]);
  if (code !== 0) throw new Error(output);
  mkdirSync(join(folder, "node_modules"));
  const link = (target: string, name: string) => symlinkSync(target, join(folder, "node_modules", name), "junction");
  link(repositoryRoot, "envio");
  link(join(folder, "generated"), "generated");
  for (const tool of tools) link(join(repositoryRoot, "node_modules", tool), tool);
  return folder;
}

export function runNode(cwd: string, args: string[]): Promise<{ code: unknown; output: string }> {
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, NO_COLOR: "1", ...SHORT_LIVED };
  return new Promise((resolve) =>
    execFile(process.execPath, args, { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error === null ? 0 : error.code, output: stdout + stderr }),
    ),
  );
}
