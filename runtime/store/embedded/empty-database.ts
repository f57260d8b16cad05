// `initdb` takes four seconds in WebAssembly, so the build runs it once and the package carries the result.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { packageRoot } from "../../model/package-root.js";

/** A line of JSON with the entries, then the files' bytes in that order. A folder has no size. */
type Entry = { readonly path: string; readonly sizeBytes?: number };

/** Named for the pinned PGlite, so that an upgrade builds a new one. */
export function emptyDatabaseFile(): string {
  const { dependencies } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")) as {
    dependencies: Record<string, string>;
  };
  return join(packageRoot, "dist", `empty-database-${dependencies["@electric-sql/pglite"]}.br`);
}

export function packFolder(folder: string): Buffer {
  const parts = readdirSync(folder, { recursive: true, withFileTypes: true }).map((found) => {
    const file = join(found.parentPath, found.name);
    const path = relative(folder, file).replaceAll(sep, "/");
    return { path, bytes: found.isFile() ? readFileSync(file) : undefined };
  });
  const entries = parts.map(({ path, bytes }): Entry => ({ path, sizeBytes: bytes?.length }));
  const whole = Buffer.concat([
    Buffer.from(`${JSON.stringify(entries)}\n`),
    ...parts.flatMap(({ bytes }) => bytes ?? []),
  ]);
  // The window spans the three databases, which are nearly the same.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6, [constants.BROTLI_PARAM_LGWIN]: 24 };
  return brotliCompressSync(whole, { params });
}

export function unpackEmptyDatabase(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const whole = brotliDecompressSync(readFileSync(emptyDatabaseFile()), { chunkSize: 2 ** 20 });
  let at = whole.indexOf("\n") + 1;
  for (const { path, sizeBytes } of JSON.parse(whole.toString("utf8", 0, at)) as Entry[]) {
    if (sizeBytes === undefined) mkdirSync(join(folder, path), { recursive: true });
    else writeFileSync(join(folder, path), whole.subarray(at, (at += sizeBytes)));
  }
}
