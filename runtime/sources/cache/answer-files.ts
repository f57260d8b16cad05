import type { BlockRange } from "../../model/item.js";
import { packageVersion } from "../../model/package-version.js";
import type { Keyed } from "../state-reads.js";
import type { NewFile } from "./cache-folder.js";
import { type Column, decodeColumn, encodeColumn } from "./columns.js";
import type { Disk, FileInfo } from "./disk.js";
import { digest, fileName } from "./file-names.js";

export type KeptAnswer = Keyed & { readonly answer: unknown };

export type AnswerFile = FileInfo & BlockRange & { readonly count: number };

/** A new release may shape its answers differently. */
const tag = (): string => `SLUICER1${digest(packageVersion())}`;
const TAG_LENGTH = 32;
const HEADER_LENGTH = TAG_LENGTH + 3 * 8;

/**
 * A tag, the lowest and highest block, the count, and gzipped columns. The header only says where to look: a key holds
 * its block's hash, and the body has a checksum. Throws `Unstorable`.
 */
export async function encodeAnswers(
  disk: Disk,
  chainId: number,
  answers: readonly KeptAnswer[],
): Promise<NewFile & { readonly file: AnswerFile }> {
  const json = JSON.stringify(encodeColumn(answers));
  const fromBlock = answers.reduce((low, { blockNumber }) => Math.min(low, blockNumber), Infinity);
  const toBlock = answers.reduce((high, { blockNumber }) => Math.max(high, blockNumber), 0);
  const header = Buffer.alloc(HEADER_LENGTH, tag());
  for (const [i, value] of [fromBlock, toBlock, answers.length].entries()) {
    header.writeDoubleLE(value, TAG_LENGTH + 8 * i);
  }
  const bytes = Buffer.concat([header, await disk.compress(json)]);
  const name = fileName(chainId, "answers", tag() + json);
  return { name, bytes, file: { name, size: bytes.length, writtenAt: 0, fromBlock, toBlock, count: answers.length } };
}

/** Leaves out the files that cannot be read, and those of another release. */
export async function readAnswerHeaders(disk: Disk, files: readonly FileInfo[]): Promise<AnswerFile[]> {
  const found: AnswerFile[] = [];
  for (const file of files) {
    const header = await disk.read(file.name, 0, HEADER_LENGTH).catch(() => Buffer.of());
    if (header.length < HEADER_LENGTH || header.toString("latin1", 0, TAG_LENGTH) !== tag()) continue;
    const numberAt = (i: number): number => header.readDoubleLE(TAG_LENGTH + 8 * i);
    found.push({ ...file, fromBlock: numberAt(0), toBlock: numberAt(1), count: numberAt(2) });
  }
  return found;
}

export async function readAnswers(disk: Disk, { name, size }: FileInfo): Promise<KeptAnswer[]> {
  const json = await disk.expand(await disk.read(name, HEADER_LENGTH, size - HEADER_LENGTH));
  return decodeColumn(JSON.parse(json) as Column) as KeptAnswer[];
}
