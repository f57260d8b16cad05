import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { repositoryRoot } from "../support/folders.js";

/** Gives a project what `npm install` would, from this checkout and with no network. */
export function linkDependencies(project: string): void {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
  const link = (name: string, target: string) => {
    const path = join(project, "node_modules", name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path, "junction");
  };
  const typescript = join(repositoryRoot, "node_modules/typescript-7");
  const elsewhere: Record<string, string> = { envio: repositoryRoot, typescript };
  for (const name of Object.keys({ ...dependencies, ...devDependencies })) {
    link(name, elsewhere[name] ?? join(repositoryRoot, "node_modules", name));
  }
  link(".bin/rescript", join(repositoryRoot, "node_modules/rescript/rescript"));
  link(".bin/envio", join(repositoryRoot, "dist/cli/main.js"));
  link(".bin/tsc", join(typescript, "bin/tsc"));
}
