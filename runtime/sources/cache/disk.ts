import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { codeOf } from "../../model/errors.js";

export type FileInfo = { readonly name: string; readonly size: number; readonly writtenAt: number };

/** One flat folder of files that never change, and all else that the cache does off the main thread. */
export type Disk = {
  list(): Promise<FileInfo[]>;
  /** Gives less where the file ends. */
  read(name: string, offset: number, length: number): Promise<Buffer>;
  /** Others see the whole file or none of it. */
  write(name: string, bytes: Buffer): Promise<void>;
  remove(name: string): Promise<void>;
  compress(text: string): Promise<Buffer>;
  /** Rejects if the bytes fail their checksum. */
  expand(bytes: Buffer): Promise<string>;
};

const UNFINISHED = ".part";
const ABANDONED_AFTER_MS = 10 * 60_000;
/** Each chunk is one round trip to the thread pool, which waits for a busy main thread. */
const chunkSizeFor = (length: number): number => Math.min(2 ** 22, 1024 + length);

export function realDisk(folder: string): Disk {
  let known = new Map<string, FileInfo>();
  const remove = (name: string): Promise<void> => rm(join(folder, name), { force: true });

  async function inspect(name: string): Promise<FileInfo[]> {
    const stats = await stat(join(folder, name)).catch(unlessMissing);
    if (!stats?.isFile()) return [];
    if (!name.endsWith(UNFINISHED)) return [{ name, size: stats.size, writtenAt: stats.mtimeMs }];
    if (Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) await remove(name).catch(() => {});
    return [];
  }

  return {
    async list() {
      const names = (await readdir(folder).catch(unlessMissing)) ?? [];
      const files = (await Promise.all(names.map(async (name) => known.get(name) ?? (await inspect(name))))).flat();
      known = new Map(files.map((file) => [file.name, file]));
      return files;
    },
    async read(name, offset, length) {
      const file = await open(join(folder, name));
      try {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, offset);
        return buffer.subarray(0, bytesRead);
      } finally {
        await file.close();
      }
    },
    // There is no fsync: what a power cut tears fails its checksum, and is fetched again.
    async write(name, bytes) {
      const draft = randomUUID() + UNFINISHED;
      await mkdir(folder, { recursive: true });
      try {
        await writeFile(join(folder, draft), bytes);
        await rename(join(folder, draft), join(folder, name));
        known.delete(name);
      } catch (error) {
        await remove(draft).catch(() => {});
        throw error;
      }
    },
    remove,
    compress: (text) => promisify(gzip)(text, { level: 1, chunkSize: chunkSizeFor(text.length) }),
    expand: async (bytes) => (await promisify(gunzip)(bytes, { chunkSize: chunkSizeFor(4 * bytes.length) })).toString(),
  };
}

function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== "ENOENT") throw error;
  return undefined;
}
