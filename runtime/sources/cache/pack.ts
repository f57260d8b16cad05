import { codeOf } from "../../model/errors.js";
import type { Disk, FileInfo } from "./disk.js";
import { fileName } from "./file-names.js";
import type { Piece } from "./piece.js";
import type { Seam } from "./seams.js";

export type Anchor = { readonly number: number; readonly hash: string };

export type StoredPiece = Piece & {
  /** The roster's file that its ids lead up to. Unset if it has none. */
  readonly roster?: string | undefined;
  /** Where its body is, counted from the end of the header. A piece with no items has none. */
  readonly offset: number;
  readonly length: number;
};

export type PackHeader = {
  /** Its highest block. While the node has that block, all in the pack is true. */
  readonly anchor: Anchor;
  /** The hashes of other packs' anchors that are known to be ancestors of this one's. */
  readonly ancestors: readonly string[];
  readonly seams: readonly Seam[];
  readonly pieces: readonly StoredPiece[];
};

export type Pack = PackHeader & { readonly name: string; readonly bodiesAt: number };

const MAGIC = Buffer.from("SLUICE01");
const PREFIX_LENGTH = MAGIC.length + 4;
const FIRST_READ = 8_192;
const OPEN_FILES = 16;

/** The magic, the header's length, the header, and the bodies. The header and each body are gzip, with its checksum. */
export async function encodePack(
  disk: Disk,
  chainId: number,
  header: PackHeader,
  bodies: readonly Buffer[],
): Promise<{ pack: Pack; bytes: Buffer }> {
  const { anchor, ancestors, seams, pieces } = header;
  const json = JSON.stringify({ anchor, ancestors, seams, pieces });
  const compressed = await disk.compress(json);
  const prefix = Buffer.concat([MAGIC], PREFIX_LENGTH);
  prefix.writeUInt32LE(compressed.length, MAGIC.length);
  return {
    pack: { ...header, name: fileName(chainId, "pack", json), bodiesAt: PREFIX_LENGTH + compressed.length },
    bytes: Buffer.concat([prefix, compressed, ...bodies]),
  };
}

/** The packs that can be read, and the names of those that are damaged or in another format. */
export async function readPacks(
  disk: Disk,
  chainId: number,
  files: readonly FileInfo[],
): Promise<{ packs: Pack[]; damaged: string[] }> {
  const packs: Pack[] = [];
  const damaged: string[] = [];
  for (let start = 0; start < files.length; start += OPEN_FILES) {
    const batch = files.slice(start, start + OPEN_FILES);
    const results = await Promise.allSettled(batch.map((file) => readPack(disk, chainId, file)));
    for (const [i, { name }] of batch.entries()) {
      const result = results[i];
      if (result?.status === "fulfilled") packs.push(result.value);
      else if (isDamage(result?.reason)) damaged.push(name);
    }
  }
  return { packs, damaged };
}

/** A file that the system would not give us, or that another process removed, is not a damaged one. */
export function isDamage(error: unknown): boolean {
  return !/^E[A-Z]+$/.test(codeOf(error) ?? "");
}

async function readPack(disk: Disk, chainId: number, { name, size }: FileInfo): Promise<Pack> {
  let start = await disk.read(name, 0, FIRST_READ);
  const bodiesAt = PREFIX_LENGTH + start.readUInt32LE(MAGIC.length);
  if (!MAGIC.equals(start.subarray(0, MAGIC.length)) || bodiesAt > size) throw new Error("It is not a pack.");
  if (bodiesAt > start.length) start = await disk.read(name, 0, bodiesAt);
  const json = await disk.expand(start.subarray(PREFIX_LENGTH, bodiesAt));
  if (fileName(chainId, "pack", json) !== name) throw new Error("It has another file's content.");
  const header = JSON.parse(json) as PackHeader;
  if (header.pieces.some(({ offset, length }) => bodiesAt + offset + length > size)) throw new Error("It is cut.");
  return { ...header, name, bodiesAt };
}

export function readBody(disk: Disk, pack: Pack, { offset, length }: StoredPiece): Promise<Buffer> {
  return disk.read(pack.name, pack.bodiesAt + offset, length);
}
