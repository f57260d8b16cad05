import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { codeOf } from "../../model/errors.js";
import { packageRoot } from "../../model/package-root.js";

const FOLDER = join(packageRoot, "dist/console");

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".woff": "font/woff",
  ".woff2": "font/woff2",
};

export type Asset = { readonly contentType: string; readonly body: Buffer };

/** A file that `build.mjs` wrote. The name cannot leave the folder: it has no slash and only one dot. */
export async function readAsset(name: string): Promise<Asset | undefined> {
  const contentType = /^[\w-]{1,100}\.\w+$/.test(name) ? CONTENT_TYPES[extname(name)] : undefined;
  if (contentType === undefined) return undefined;
  try {
    return { contentType, body: await readFile(join(FOLDER, name)) };
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}
