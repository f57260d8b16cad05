import type { BlockRange, BlockRef } from "../../model/item.js";
import type { SourceTools } from "../source.js";
import type { CacheFolder, NewFile } from "./cache-folder.js";
import { Catalog, type Entry } from "./catalog.js";
import { type Anchor, encodePack, isDamage, readPacks, type StoredPiece } from "./pack.js";
import { type Draft, joinDrafts, lengthOf } from "./piece.js";
import { readRosters, Roster } from "./rosters.js";
import { RowReader } from "./row-reader.js";
import { joinParts, type Row } from "./rows.js";
import { Seams, seamsOf } from "./seams.js";
import type { DraftPage } from "./tail.js";
import { verifyPacks } from "./verify-packs.js";

export type StoreOptions = Pick<SourceTools, "logger"> & { readonly chainId: number; readonly folder: CacheFolder };

/** One chain's files: what they hold, and what is about to be added to them. */
export class ChainStore {
  readonly catalog = new Catalog();
  readonly seams = new Seams();
  /** The streams that this process has asked for. */
  readonly streamsInUse = new Set<string>();
  readonly #options: StoreOptions;
  readonly #reader: RowReader;
  #rosters = new Map<string, Roster>();
  /** Anchors on this chain that no pack of this process names as an ancestor yet. */
  #frontier: readonly Anchor[] = [];
  #drafts: Draft[] = [];
  #wantedSeams: number[] = [];
  #anchor: Anchor | undefined;
  #unwrittenLength = 0;
  #writing: Promise<unknown> = Promise.resolve();

  private constructor(options: StoreOptions) {
    this.#options = options;
    this.#reader = new RowReader(options.folder.disk);
  }

  /** Takes up the files that are whole and of the node's chain, and removes those that never will be. */
  static async open(
    options: StoreOptions,
    headBlock: number,
    blocksAt: (numbers: number[]) => Promise<(BlockRef | undefined)[]>,
  ): Promise<ChainStore> {
    const { chainId, folder, logger } = options;
    const files = await folder.list(chainId);
    const { packs, damaged } = await readPacks(folder.disk, chainId, files.pack);
    const [{ trusted, replaced, confirmed }, { rosters, damaged: damagedRosters }] = await Promise.all([
      verifyPacks(packs, headBlock, blocksAt),
      readRosters(folder.disk, chainId, files.addresses),
    ]);
    if (damaged.length + damagedRosters.length > 0) warnOfDamage(options);
    if (replaced.length > 0)
      logger.info(`Chain ${chainId} is not the chain that was cached. Its old blocks are dropped.`);
    await folder.remove([...damaged, ...damagedRosters, ...replaced.map(({ name }) => name)]);

    let store = new ChainStore(options);
    if (trusted.every(({ seams }) => seams.every((seam) => store.seams.add(seam, true)))) {
      const rosterFiles = new Set<string | undefined>([...rosters.values()].flatMap((roster) => roster.files));
      const isUsable = ({ roster }: StoredPiece): boolean => roster === undefined || rosterFiles.has(roster);
      for (const pack of trusted) store.catalog.add(pack, pack.pieces.filter(isUsable));
      store.#frontier = confirmed;
    } else {
      logger.warn(`Chain ${chainId}: the cached blocks do not form one chain, and are dropped.`);
      await folder.remove(trusted.map(({ name }) => name));
      store = new ChainStore(options);
    }
    store.#rosters = rosters;
    folder.join(store);
    return store;
  }

  get unwrittenLength(): number {
    return this.#unwrittenLength;
  }

  packsInUse(): string[] {
    return [...this.streamsInUse].flatMap((stream) => this.catalog.packsOf(stream));
  }

  rosterOf(contract: string): Roster {
    const roster = this.#rosters.get(contract) ?? new Roster(this.#options.chainId, contract);
    this.#rosters.set(contract, roster);
    return roster;
  }

  /** Undefined if the piece cannot be read. The catalog then no longer has it. */
  async rows(entry: Entry, isWanted: (row: Row) => boolean): Promise<Row[] | undefined> {
    try {
      return await this.#reader.take(entry, isWanted);
    } catch (error) {
      const { name } = entry.pack;
      if (this.catalog.remove(name) && isDamage(error)) {
        warnOfDamage(this.#options);
        await this.#options.folder.remove([name]);
      }
      return undefined;
    }
  }

  /** Takes a final page. False if it is not of the chain that the store has. */
  add(page: DraftPage): boolean {
    if (!seamsOf(page, page.blocks).every((seam) => this.seams.add(seam, false))) return false;
    // A page without a block has no hash by which a later run could check it.
    const last = page.blocks.at(-1);
    if (last === undefined) return true;
    if (last.number > (this.#anchor?.number ?? -1)) this.#anchor = { number: last.number, hash: last.hash };
    this.#drafts.push(...page.drafts);
    this.#unwrittenLength += lengthOf(page.drafts);
    return true;
  }

  /** Has the range's first and last block written, though no piece may end there. */
  keepEnds({ fromBlock, toBlock }: BlockRange): void {
    this.#wantedSeams.push(fromBlock, toBlock + 1);
  }

  /** Resolves when all that was flushed before has been written, or given up. */
  written(): Promise<unknown> {
    return this.#writing;
  }

  /** Starts to write what has been added, as one pack. */
  flush(): void {
    const [anchor, drafts, wantedSeams] = [this.#anchor, joinDrafts(this.#drafts), this.#wantedSeams];
    [this.#anchor, this.#drafts, this.#wantedSeams, this.#unwrittenLength] = [undefined, [], [], 0];
    if (anchor !== undefined) this.#writing = this.#writing.then(() => this.#write(anchor, drafts, wantedSeams));
  }

  async #write(top: Anchor, drafts: readonly Draft[], wantedSeams: readonly number[]): Promise<void> {
    const { chainId, folder } = this.#options;
    const { disk } = folder;
    let adopt = (): void => {};
    const isWritten = await folder.write(async (present) => {
      const bodies: Buffer[] = [];
      const pieces: StoredPiece[] = [];
      let offset = 0;
      const compressed = drafts.map(({ parts }) => (parts.length > 0 ? disk.compress(joinParts(parts)) : undefined));
      for (const [i, body] of (await Promise.all(compressed)).entries()) {
        const { contract, parts: _parts, isCut: _isCut, ...piece } = drafts[i] as Draft;
        const length = body?.length ?? 0;
        pieces.push({ ...piece, roster: this.rosterOf(contract).fileFor(piece.ids), offset, length });
        if (body !== undefined) bodies.push(body);
        offset += length;
      }
      const edges = drafts.flatMap(({ fromBlock, toBlock }) => [fromBlock, toBlock + 1]);
      const seams = this.seams.take([...edges, ...wantedSeams], (at) => this.catalog.hasEdge(at));
      const anchor = seams.reduce((high, { below, above = below }) => higher(high, above), top);
      const isBelow = ({ number }: Anchor): boolean => number <= anchor.number;
      const ancestors = this.#frontier.filter(isBelow).map(({ hash }) => hash);
      const { pack, bytes } = await encodePack(disk, chainId, { anchor, ancestors, seams, pieces }, bodies);
      adopt = () => {
        this.catalog.add(pack);
        this.#frontier = [...this.#frontier.filter((other) => !isBelow(other)), anchor];
      };
      const files: NewFile[] = [];
      for (const { name, json } of [...this.#rosters.values()].flatMap((roster) => roster.unsaved(present))) {
        files.push({ name, bytes: await disk.compress(json) });
      }
      return [...files, { name: pack.name, bytes }];
    });
    if (isWritten) adopt();
  }
}

function higher(anchor: Anchor, block: BlockRef | undefined): Anchor {
  return block !== undefined && block.number > anchor.number ? { number: block.number, hash: block.hash } : anchor;
}

function warnOfDamage({ chainId, folder }: StoreOptions): void {
  folder.warnOnce(`Chain ${chainId}: a file of the chain cache is damaged. Its blocks are fetched again.`);
}
