import { messageOf } from "../../model/errors.js";
import type { Logger } from "../../model/logger.js";
import type { Disk, FileInfo } from "./disk.js";
import { type FileKind, parseFileName } from "./file-names.js";

export type CacheOptions = { readonly disk: Disk; readonly maxBytes: number; readonly logger: Logger };

export type NewFile = { readonly name: string; readonly bytes: Buffer };

/** One chain's part of the cache in this process. */
export type Tenant = { packsInUse(): Iterable<string> };

/** The cache's files, for all chains of one process. It keeps them under the size limit. No failure here is fatal. */
export class CacheFolder {
  readonly disk: Disk;
  readonly #options: CacheOptions;
  readonly #tenants = new Set<Tenant>();
  readonly #warned = new Set<string>();
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(options: CacheOptions) {
    this.#options = options;
    this.disk = options.disk;
  }

  join(tenant: Tenant): void {
    this.#tenants.add(tenant);
  }

  async list(chainId: number): Promise<Record<FileKind, FileInfo[]>> {
    const files = await this.#inTurn(async () => {
      await this.#makeRoom(await this.#ownFiles(), 0, new Set());
      return this.#ownFiles();
    });
    const found: Record<FileKind, FileInfo[]> = { pack: [], addresses: [], answers: [] };
    for (const file of files) if (file.chainId === chainId) found[file.kind].push(file);
    return found;
  }

  /** Writes the files that `make` gives, knowing the names of those present. False if they were not written. */
  write(make: (present: ReadonlySet<string>) => Promise<NewFile[]>): Promise<boolean> {
    return this.#inTurn(async () => {
      const present = await this.#ownFiles();
      const files = await make(new Set(present.map(({ name }) => name)));
      const needed = files.reduce((sum, { bytes }) => sum + bytes.length, 0);
      const inUse = new Set([...this.#tenants].flatMap((tenant) => [...tenant.packsInUse()]));
      const writing = files.map(({ name }) => parseFileName(name)?.chainId);
      if (!(await this.#makeRoom(present, needed, inUse, writing))) {
        const limit = `${Math.round(this.#options.maxBytes / 2 ** 20)} MB`;
        this.warnOnce(`The chain cache is full at ${limit}, so further blocks are not kept. Raise ENVIO_CACHE_MAX_MB.`);
        return false;
      }
      for (const { name, bytes } of files) await this.disk.write(name, bytes);
      return true;
    }).catch((error: unknown) => {
      this.warnOnce("The chain cache cannot be written, and indexing goes on without it.", error);
      return false;
    });
  }

  async remove(names: readonly string[]): Promise<void> {
    for (const name of names) await this.disk.remove(name).catch(() => {});
  }

  warnOnce(message: string, cause?: unknown): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.#options.logger.warn(cause === undefined ? message : `${message} ${messageOf(cause)}`);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#lastTurn.then(work);
    this.#lastTurn = result.catch(() => {});
    return result;
  }

  async #ownFiles(): Promise<OwnFile[]> {
    return (await this.disk.list()).flatMap((file) => {
      const parsed = parseFileName(file.name);
      return parsed === undefined ? [] : [{ ...file, ...parsed }];
    });
  }

  /**
   * Removes the oldest packs that are not in use. Those in use stay even if that leaves no room: a re-index reads from
   * the first block to the last, so dropping the oldest would drop each pack just before it is needed.
   */
  async #makeRoom(
    files: readonly OwnFile[],
    needed: number,
    inUse: ReadonlySet<string>,
    writingChains: readonly (number | undefined)[] = [],
  ): Promise<boolean> {
    let excess = files.reduce((sum, { size }) => sum + size, needed - this.#options.maxBytes);
    if (excess <= 0) return true;
    const packs = files.filter(({ kind }) => kind !== "addresses").sort((a, b) => a.writtenAt - b.writtenAt);
    const lastPacks = new Map(packs.map((pack) => [pack.chainId, pack]));
    const kept = new Set([...writingChains, ...packs.filter(({ name }) => inUse.has(name)).map((one) => one.chainId)]);
    // A chain's rosters go after the last of its packs.
    const rostersOf = (isChain: (chainId: number) => boolean): OwnFile[] =>
      files.filter(({ kind, chainId }) => kind === "addresses" && !kept.has(chainId) && isChain(chainId));
    const spare = packs
      .filter(({ name }) => !inUse.has(name))
      .flatMap((pack) =>
        lastPacks.get(pack.chainId) === pack ? [pack, ...rostersOf((id) => id === pack.chainId)] : pack,
      );
    const doomed: string[] = [];
    for (const { name, size } of [...rostersOf((id) => !lastPacks.has(id)), ...spare]) {
      if (excess <= 0) break;
      doomed.push(name);
      excess -= size;
    }
    if (excess <= 0) await this.remove(doomed);
    return excess <= 0;
  }
}

type OwnFile = FileInfo & { readonly chainId: number; readonly kind: FileKind };
