import type { BlockRange, BlockRef } from "../../model/item.js";
import { encodeAnswers, readAnswerHeaders, readAnswers } from "./answer-files.js";
import type { Disk } from "./disk.js";
import { encodePack, type Pack, readBody, readPacks, type StoredPiece } from "./pack.js";
import { decodeRows, encodeRows, joinParts } from "./rows.js";
import type { ChainFiles } from "./summary.js";

export async function dropChain(disk: Disk, { pack, addresses, answers }: ChainFiles): Promise<void> {
  for (const { name } of [...pack, ...addresses, ...answers]) await disk.remove(name);
}

/** Writes each pack that has any of these blocks again without them. A running indexer sees that as files gone. */
export async function dropRange(disk: Disk, files: ChainFiles, range: BlockRange): Promise<void> {
  const { chainId } = files;
  await dropAnswers(disk, files, range);
  const { packs, damaged } = await readPacks(disk, chainId, files.pack);
  for (const name of damaged) await disk.remove(name);
  const isDropped = (block: BlockRef | undefined): boolean =>
    block !== undefined && block.number >= range.fromBlock && block.number <= range.toBlock;
  for (const pack of packs) {
    const hasPiece = pack.pieces.some((piece) => piece.fromBlock <= range.toBlock && piece.toBlock >= range.fromBlock);
    if (!hasPiece && !pack.seams.some(({ below, above }) => isDropped(below) || isDropped(above))) continue;
    const seams = pack.seams
      .map(({ at, below, above }) => ({
        at,
        below: isDropped(below) ? undefined : below,
        above: isDropped(above) ? undefined : above,
      }))
      .filter(({ below, above }) => below !== undefined || above !== undefined);
    // A pack whose bodies turn out to be damaged is not kept in part.
    const { pieces, bodies } = await remainder(disk, pack, range).catch(() => ({ pieces: [], bodies: [] }));
    // The old one goes first: the blocks must be gone even if the disk is full.
    await disk.remove(pack.name);
    if (pieces.length === 0) continue;
    const rewritten = await encodePack(disk, chainId, { ...pack, seams, pieces }, bodies);
    await disk.write(rewritten.pack.name, rewritten.bytes);
  }
}

async function dropAnswers(disk: Disk, { chainId, answers }: ChainFiles, range: BlockRange): Promise<void> {
  for (const file of await readAnswerHeaders(disk, answers)) {
    if (file.fromBlock > range.toBlock || file.toBlock < range.fromBlock) continue;
    const all = await readAnswers(disk, file).catch(() => []);
    const left = all.filter(({ blockNumber }) => blockNumber < range.fromBlock || blockNumber > range.toBlock);
    await disk.remove(file.name);
    if (left.length === 0) continue;
    const { name, bytes } = await encodeAnswers(disk, chainId, left);
    await disk.write(name, bytes);
  }
}

async function remainder(
  disk: Disk,
  pack: Pack,
  dropped: BlockRange,
): Promise<{ pieces: StoredPiece[]; bodies: Buffer[] }> {
  const pieces: StoredPiece[] = [];
  const bodies: Buffer[] = [];
  let offset = 0;
  for (const piece of pack.pieces) {
    const sides = [
      { fromBlock: piece.fromBlock, toBlock: Math.min(piece.toBlock, dropped.fromBlock - 1) },
      { fromBlock: Math.max(piece.fromBlock, dropped.toBlock + 1), toBlock: piece.toBlock },
    ];
    for (const { fromBlock, toBlock } of sides) {
      const askedFrom = Math.max(piece.askedFrom, fromBlock);
      if (askedFrom > toBlock) continue;
      const all = piece.count === 0 ? [] : decodeRows(await disk.expand(await readBody(disk, pack, piece)));
      const rows = all.filter(({ blockNumber }) => blockNumber >= fromBlock && blockNumber <= toBlock);
      const body = rows.length === 0 ? Buffer.of() : await disk.compress(joinParts([encodeRows(rows, ({ id }) => id)]));
      const sizeBytes = Math.ceil((piece.sizeBytes * rows.length) / Math.max(1, all.length));
      pieces.push({
        ...piece,
        fromBlock,
        toBlock,
        askedFrom,
        count: rows.length,
        sizeBytes,
        offset,
        length: body.length,
      });
      bodies.push(body);
      offset += body.length;
    }
  }
  return { pieces, bodies };
}
