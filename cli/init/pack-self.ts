import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, SluiceError } from "../../runtime/model/errors.js";
import { packageRoot } from "../../runtime/model/package-root.js";
import { readOwnManifest } from "./own-manifest.js";

export function tarballName(): string {
  const { name, version } = readOwnManifest();
  return `${name}-${version}.tgz`;
}

/** This copy of Sluice as an npm tarball. */
export function packSelf(): Buffer {
  // From a copy with no scripts: npm 10 runs `prepare` even when told not to, and an installed copy cannot build.
  const { scripts, ...manifest } = readOwnManifest();
  const copy = mkdtempSync(join(tmpdir(), "sluice-pack-"));
  try {
    for (const path of [...manifest.files, "README.md", "LICENSE"]) {
      if (existsSync(join(packageRoot, path))) cpSync(join(packageRoot, path), join(copy, path), { recursive: true });
    }
    writeFileSync(join(copy, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
    // Through a shell, because npm is a batch file on Windows.
    execSync("npm pack --loglevel=error --pack-destination=. --no-update-notifier", { cwd: copy, stdio: "pipe" });
    return readFileSync(join(copy, tarballName()));
  } catch (cause) {
    throw new SluiceError(`Sluice could not pack itself into the project: ${messageOf(cause).trim()}`, {
      hint: "It needs npm on PATH. Nothing was written.",
      cause,
    });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
