import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../runtime/model/package-root.js";

export type Manifest = {
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
  readonly engines: Readonly<Record<string, string>>;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
};

/** Sluice's own `package.json`. */
export function readOwnManifest(): Manifest {
  return JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));
}
