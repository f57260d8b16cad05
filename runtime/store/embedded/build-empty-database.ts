// A step of `npm run build`.
import { existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { emptyDatabaseFile, packFolder } from "./empty-database.js";

/** `initdb` starts PostgreSQL several times, and each start clears all the buffers. */
const INITDB_FLAGS = ["--no-sync", "--no-data-checksums", "-c", "shared_buffers=8MB"];

async function build(file: string): Promise<void> {
  // This ends before optimised WebAssembly would repay the time to make it.
  setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
  const { PGlite } = await import("@electric-sql/pglite");
  const dataDir = mkdtempSync(join(tmpdir(), "sluice-empty-"));
  try {
    await (await PGlite.create({ dataDir, initDbStartParams: INITDB_FLAGS })).close();
    writeFileSync(`${file}.new`, packFolder(dataDir));
    renameSync(`${file}.new`, file);
  } finally {
    rmSync(dataDir, { recursive: true, force: true });
  }
}

if (!existsSync(emptyDatabaseFile())) void build(emptyDatabaseFile());
