import type { BlockId } from "../../state-reads.js";
import type { Runtime } from "../blocks/decoded-block.js";
import { describeRuntime } from "../metadata/metadata.js";
import { parseMetadata } from "../metadata/parse-metadata.js";
import type { SubstrateChain } from "../settings.js";
import type { NodeVersion } from "./answers.js";
import type { Asking, SubstrateNode } from "./substrate-node.js";

export type NodeRuntime = Runtime & NodeVersion;

/** From `start` on, until the next one's. */
export type Stretch = { readonly start: number; readonly version: NodeVersion };

/** Reading runs ahead of handling, so a few are in use at once. */
const KEPT_RUNTIMES = 8;

/**
 * The runtimes at the places from `first` to `last`, found by halving: a chain never goes back to an earlier one.
 * `versionsAt` takes ascending places.
 */
export async function findStretches(
  first: number,
  last: number,
  versionsAt: (places: number[]) => Promise<NodeVersion[]>,
): Promise<Stretch[]> {
  let known: Stretch[] = [];
  const changesAt = ({ version }: Stretch, i: number): boolean => {
    const before = known[i - 1];
    return before === undefined || describeRuntime(before.version) !== describeRuntime(version);
  };
  for (let places = [...new Set([first, last])]; places.length > 0;) {
    const found = (await versionsAt(places)).map((version, i) => ({ start: places[i] ?? 0, version }));
    known = [...known, ...found].sort((a, b) => a.start - b.start);
    places = known.flatMap((one, i) => {
      const gap = one.start - (known[i - 1]?.start ?? one.start);
      return gap > 1 && changesAt(one, i) ? [one.start - Math.floor(gap / 2)] : [];
    });
  }
  return known.filter(changesAt);
}

/** The chain's runtimes, each fetched once. Blocks are decoded with what the node says, never with a saved file. */
export class Runtimes {
  readonly #node: SubstrateNode;
  readonly #chain: SubstrateChain;
  readonly #loaded = new Map<string, Promise<NodeRuntime>>();

  constructor(node: SubstrateNode, chain: SubstrateChain) {
    this.#node = node;
    this.#chain = chain;
  }

  /** The runtime in the state of each of these blocks, which follow each other. */
  async at(blocks: readonly BlockId[], asking: Asking): Promise<NodeRuntime[]> {
    const pick = (places: number[]): BlockId[] => places.flatMap((place) => blocks[place] ?? []);
    const stretches = await findStretches(0, blocks.length - 1, (places) => this.#node.versions(pick(places), asking));
    const runs = stretches.map(async ({ start, version }, i) => {
      const runtime = await this.load(version, blocks[start] as BlockId, asking.live);
      return Array<NodeRuntime>((stretches[i + 1]?.start ?? blocks.length) - start).fill(runtime);
    });
    return (await Promise.all(runs)).flat();
  }

  /** `block` is one whose state has that version. */
  load(version: NodeVersion, block: BlockId, live: boolean): Promise<NodeRuntime> {
    const name = describeRuntime(version);
    const runtime = this.#loaded.get(name) ?? this.#fetch(version, block, live);
    this.#loaded.delete(name);
    this.#loaded.set(name, runtime);
    for (const oldest of [...this.#loaded.keys()].slice(0, -KEPT_RUNTIMES)) this.#loaded.delete(oldest);
    return runtime;
  }

  async #fetch(version: NodeVersion, block: BlockId, live: boolean): Promise<NodeRuntime> {
    const { id, source } = this.#chain;
    const name = describeRuntime(version);
    try {
      // Others wait for it too, so it does not end with the read that asked first.
      const bytes = await this.#node.metadata(block, version, { live, signal: this.#node.pool.closed });
      const options = { root: source.root, typesBundle: source.own.typesBundle, runtime: version };
      return { ...version, metadata: parseMetadata(bytes, `Chain ${id}: the metadata of ${name}`, options) };
    } catch (error) {
      this.#loaded.delete(name);
      throw error;
    }
  }
}
