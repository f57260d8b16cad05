import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot, writeFiles } from "../support/folders.js";

export type TypeProblem = { at: string; message: string };

/** Runs `tsc` on a project with this package installed as `envio`. Declaration files are checked too. */
export function typeCheck(folder: string, compilerOptions: object = {}): TypeProblem[] {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(repositoryRoot, join(folder, "node_modules/envio"), "junction");
  const tsconfig = {
    compilerOptions: {
      target: "es2022",
      lib: ["es2022"],
      module: "node20",
      types: [],
      strict: true,
      noEmit: true,
      allowJs: true,
      skipDefaultLibCheck: true,
      paths: { generated: ["./generated"], "generated/*": ["./generated/*"] },
      ...compilerOptions,
    },
    include: ["src", "envio-env.d.ts"],
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify(tsconfig) });
  const tsc = require.resolve("typescript/bin/tsc");
  const { stdout, stderr } = spawnSync(process.execPath, [tsc, "--pretty", "false"], { cwd: folder, encoding: "utf8" });
  return (stdout + stderr)
    .split(/\n(?! )/)
    .filter(Boolean)
    .map((message) => ({ at: /^(.*?)\((\d+),/.exec(message)?.slice(1).join(":") ?? "", message }));
}
