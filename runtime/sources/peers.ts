import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { codeOf, SluiceError } from "../model/errors.js";
import { packageRoot } from "../model/package-root.js";

export type Peers = {
  /** The project's folder. Its own copy of a library comes first. */
  readonly root: string;
  /** Starts a sentence: "Reading metadata from before v14". */
  readonly purpose: string;
  /** All the packages that the purpose needs, so that one command installs them. */
  readonly packages: readonly string[];
};

/** The file of a module of an optional peer. Throws the install command if the package is missing. */
export function resolvePeer(specifier: string, { root, purpose, packages }: Peers): string {
  for (const folder of [root, packageRoot]) {
    try {
      return createRequire(join(folder, "package.json")).resolve(specifier);
    } catch (error) {
      if (codeOf(error) !== "MODULE_NOT_FOUND") throw error;
    }
  }
  const { peerDependencies: versions } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")) as {
    peerDependencies: Record<string, string | undefined>;
  };
  const wanted = packages.map((name) => (versions[name] ? `${name}@${versions[name].replace(/^\D+/, "")}` : name));
  throw new SluiceError(`${purpose} needs ${packages.join(" and ")}, which the project has not installed.`, {
    hint: `Run: npm install --save-exact ${wanted.join(" ")}`,
  });
}

export function loadPeer<Module>(specifier: string, peers: Peers): Module {
  return createRequire(__filename)(resolvePeer(specifier, peers)) as Module;
}
