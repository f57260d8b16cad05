import type { BlockRange } from "../../model/item.js";
import { readAnswerHeaders } from "./answer-files.js";
import type { Disk, FileInfo } from "./disk.js";
import { type FileKind, parseFileName } from "./file-names.js";
import { unite } from "./id-set.js";
import { readPacks } from "./pack.js";
import type { Piece } from "./piece.js";

export type ChainSummary = {
  readonly chainId: number;
  readonly sizeBytes: number;
  /** An event that was asked for in two ways, with other fields for example, is here twice. */
  readonly streams: readonly { readonly title: string; readonly count: number; readonly ranges: BlockRange[] }[];
};

export type ChainFiles = { readonly chainId: number } & Record<FileKind, FileInfo[]>;

export async function filesByChain(disk: Disk): Promise<ChainFiles[]> {
  const chains = new Map<number, ChainFiles>();
  for (const file of await disk.list()) {
    const parsed = parseFileName(file.name);
    if (parsed === undefined) continue;
    const files = chains.get(parsed.chainId) ?? { chainId: parsed.chainId, pack: [], addresses: [], answers: [] };
    files[parsed.kind].push(file);
    chains.set(parsed.chainId, files);
  }
  return [...chains.values()].sort((a, b) => a.chainId - b.chainId);
}

export function sizeOf({ pack, addresses, answers }: ChainFiles): number {
  return [...pack, ...addresses, ...answers].reduce((sum, { size }) => sum + size, 0);
}

export async function summarize(disk: Disk): Promise<ChainSummary[]> {
  const summaries: ChainSummary[] = [];
  for (const files of await filesByChain(disk)) {
    const streams = new Map<string, Pick<Piece, "title" | "count" | "askedFrom" | "toBlock">[]>();
    for (const piece of (await readPacks(disk, files.chainId, files.pack)).packs.flatMap(({ pieces }) => pieces)) {
      if (!streams.has(piece.stream)) streams.set(piece.stream, []);
      streams.get(piece.stream)?.push(piece);
    }
    const answers = (await readAnswerHeaders(disk, files.answers)).map(({ count, fromBlock, toBlock }) => {
      return { title: "State reads", count, askedFrom: fromBlock, toBlock };
    });
    if (answers.length > 0) streams.set("answers", answers);
    const described = [...streams.values()].map((pieces) => ({
      title: pieces[0]?.title ?? "",
      count: pieces.reduce((sum, { count }) => sum + count, 0),
      ranges: unite(
        [],
        pieces.map(({ askedFrom, toBlock }) => [askedFrom, toBlock + 1]),
      ).map(([fromBlock, end]) => ({ fromBlock, toBlock: end - 1 })),
    }));
    described.sort((a, b) => a.title.localeCompare(b.title, "en"));
    summaries.push({ chainId: files.chainId, sizeBytes: sizeOf(files), streams: described });
  }
  return summaries;
}
