import type { BlockRef } from "../../model/item.js";
import type { Anchor, Pack } from "./pack.js";

export type Verdict = {
  readonly trusted: readonly Pack[];
  /** Of a chain that has been replaced. Packs above the node's head are neither: the node may only be lagging. */
  readonly replaced: readonly Pack[];
  /** The anchors that the node confirmed itself. */
  readonly confirmed: readonly Anchor[];
};

const GROWTH = 4;

/** Sorts packs by whether the node's chain has their anchors. The highest vouches for the rest, as a rule. */
export async function verifyPacks(
  packs: readonly Pack[],
  headBlock: number,
  blocksAt: (numbers: number[]) => Promise<(BlockRef | undefined)[]>,
): Promise<Verdict> {
  const byAnchor = new Map<string, Pack[]>();
  for (const pack of packs) byAnchor.set(pack.anchor.hash, [...(byAnchor.get(pack.anchor.hash) ?? []), pack]);
  const [onChain, offChain] = [new Set<string>(), new Set<string>()];
  const confirmed: Anchor[] = [];
  let open = [...new Map(packs.map(({ anchor }) => [anchor.hash, anchor])).values()]
    .filter(({ number }) => number <= headBlock)
    .sort((a, b) => b.number - a.number);

  for (let count = 1; open.length > 0; count *= GROWTH) {
    const asked = open.splice(0, count);
    const blocks = await blocksAt(asked.map(({ number }) => number));
    for (const [i, anchor] of asked.entries()) {
      if (blocks[i] === undefined) continue;
      if (blocks[i].hash !== anchor.hash) {
        offChain.add(anchor.hash);
        continue;
      }
      confirmed.push(anchor);
      const vouched = [anchor.hash];
      for (const hash of vouched) {
        if (onChain.has(hash)) continue;
        onChain.add(hash);
        for (const pack of byAnchor.get(hash) ?? []) vouched.push(...pack.ancestors);
      }
    }
    open = open.filter(({ hash }) => !onChain.has(hash));
  }
  return {
    trusted: packs.filter(({ anchor }) => onChain.has(anchor.hash) && !offChain.has(anchor.hash)),
    replaced: packs.filter(({ anchor }) => offChain.has(anchor.hash)),
    confirmed,
  };
}
