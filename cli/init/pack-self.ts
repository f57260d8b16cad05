import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { create } from "tar";
import { messageOf, SluiceError } from "../../runtime/model/errors.js";
import { packageRoot } from "../../runtime/model/package-root.js";
import { readOwnManifest } from "./own-manifest.js";

export function tarballName(): string {
  const { name, version } = readOwnManifest();
  return `${name}-${version}.tgz`;
}

/** This copy of Sluice as an npm tarball. `npm pack` would take four times as long. */
export function packSelf(): Buffer {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), "sluice-pack-"));
    copyPackage(join(folder, "package"));
    const file = join(folder, tarballName());
    const filter = (path: string): boolean => !path.endsWith(".tsbuildinfo");
    create({ cwd: folder, file, filter, gzip: true, portable: true, mtime: new Date(0), sync: true }, ["package"]);
    return readFileSync(file);
  } catch (cause) {
    throw new SluiceError(`Sluice could not pack itself into the project: ${messageOf(cause).trim()}`, {
      hint: "It needs room in the temporary folder. Nothing was written.",
      cause,
    });
  } finally {
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
  }
}

/** With no scripts, since an installed copy cannot build. */
function copyPackage(copy: string): void {
  const { scripts, ...manifest } = readOwnManifest();
  for (const path of [...manifest.files, "README.md", "LICENSE"]) {
    if (existsSync(join(packageRoot, path))) cpSync(join(packageRoot, path), join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
}
