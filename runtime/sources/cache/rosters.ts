import type { AddressSet } from "../source.js";
import type { Disk, FileInfo } from "./disk.js";
import { fileName } from "./file-names.js";
import { countWhile, type IdSet, idSetOf, unite } from "./id-set.js";
import { isDamage } from "./pack.js";

/** The file's name is a hash of all this, so it stands for the whole list up to its end. */
type Content = { readonly contract: string; readonly parent?: string | undefined; readonly addresses: string[] };

type Chunk = { readonly name: string; readonly end: number };

/**
 * Every address that one contract was ever asked for, in order of first sight. A piece names its addresses by their
 * places here, and since a factory finds them in order, a hundred thousand of them are a run or two.
 */
export class Roster {
  readonly #chainId: number;
  readonly #contract: string;
  readonly #addresses: string[] = [];
  readonly #ids = new Map<string, number>();
  readonly #chunks: Chunk[] = [];
  readonly #prefixes = new WeakMap<readonly string[], { size: number; ids: IdSet }>();

  constructor(chainId: number, contract: string, files: readonly (Content & { name: string })[] = []) {
    this.#chainId = chainId;
    this.#contract = contract;
    for (const { name, addresses } of files) {
      for (const address of addresses) this.idOf(address);
      this.#chunks.push({ name, end: this.#addresses.length });
    }
  }

  get files(): string[] {
    return this.#chunks.map(({ name }) => name);
  }

  addressOf(id: number): string {
    return this.#addresses[id] ?? "";
  }

  /** Adds the address if it is new. */
  idOf(address: string): number {
    let id = this.#ids.get(address);
    if (id === undefined) this.#ids.set(address, (id = this.#addresses.push(address) - 1));
    return id;
  }

  idsOf(set: AddressSet): IdSet {
    const { prefixOf: list, size } = set;
    const known = list && (this.#prefixes.get(list) ?? { size: 0, ids: [] });
    if (!list || !known || known.size > size) return idSetOf(Array.from(set, (address) => this.idOf(address)));
    const ids = unite(known.ids, idSetOf(list.slice(known.size, size).map((address) => this.idOf(address))));
    this.#prefixes.set(list, { size, ids });
    return ids;
  }

  /** The first file by which all of these ids are known. New addresses are given a file, which `unsaved` will list. */
  fileFor(ids: IdSet): string | undefined {
    const needed = ids.at(-1)?.[1];
    if (needed === undefined) return undefined;
    if (needed > (this.#chunks.at(-1)?.end ?? 0)) {
      const end = this.#addresses.length;
      this.#chunks.push({ name: fileName(this.#chainId, "addresses", this.#json(this.#chunks.length, end)), end });
    }
    return this.#chunks[countWhile(this.#chunks, ({ end }) => end < needed)]?.name;
  }

  /** The files that are not on the disk: the new ones, and any that were deleted under us. */
  unsaved(present: ReadonlySet<string>): { name: string; json: string }[] {
    return this.#chunks.flatMap(({ name, end }, i) => (present.has(name) ? [] : [{ name, json: this.#json(i, end) }]));
  }

  #json(place: number, end: number): string {
    const parent = this.#chunks[place - 1];
    const addresses = this.#addresses.slice(parent?.end ?? 0, end);
    return JSON.stringify({ contract: this.#contract, parent: parent?.name, addresses } satisfies Content);
  }
}

/**
 * Each contract's roster. Where two processes have continued one in different ways, the longer list is taken, and
 * pieces that need the other go unused.
 */
export async function readRosters(
  disk: Disk,
  chainId: number,
  files: readonly FileInfo[],
): Promise<{ rosters: Map<string, Roster>; damaged: string[] }> {
  const children = new Map<string | undefined, (Content & { name: string })[]>();
  const damaged: string[] = [];
  for (const { name, size } of files) {
    try {
      const json = await disk.expand(await disk.read(name, 0, size));
      if (fileName(chainId, "addresses", json) !== name) throw new Error("It has another file's content.");
      const content = JSON.parse(json) as Content;
      children.set(content.parent, [...(children.get(content.parent) ?? []), { ...content, name }]);
    } catch (error) {
      if (isDamage(error)) damaged.push(name);
    }
  }

  type Path = { file: Content & { name: string }; before: Path | undefined; length: number };
  const longest = new Map<string, Path>();
  const paths: (Path | undefined)[] = [undefined];
  for (const before of paths) {
    for (const file of children.get(before?.file.name) ?? []) {
      const path = { file, before, length: (before?.length ?? 0) + file.addresses.length };
      paths.push(path);
      const best = longest.get(file.contract) ?? path;
      const isBetter = (path.length - best.length || Number(file.name <= best.file.name)) > 0;
      if (isBetter) longest.set(file.contract, path);
    }
  }
  const rosters = new Map<string, Roster>();
  for (const [contract, last] of longest) {
    const chain = [];
    for (let path: Path | undefined = last; path !== undefined; path = path.before) chain.push(path.file);
    rosters.set(contract, new Roster(chainId, contract, chain.reverse()));
  }
  return { rosters, damaged };
}
