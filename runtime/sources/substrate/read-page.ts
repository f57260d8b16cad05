import { type BlockRef, compareItems, type Item } from "../../model/item.js";
import type { Moved, Page, ReadRequest } from "../source.js";
import { type BlockId, weightOf } from "../state-reads.js";
import { BlockEvents, DecodedBlock } from "./blocks/decoded-block.js";
import type { Codec } from "./codec.js";
import { type BuilderTools, ItemBuilder } from "./item-builder.js";
import type { BlockFetcher } from "./node/block-fetcher.js";
import type { NodeRuntime, Runtimes } from "./node/runtimes.js";
import type { Asking, SubstrateNode } from "./node/substrate-node.js";
import { fromHex } from "./scale/cursor.js";
import type { SubstrateTrigger } from "./selects.js";

export type PageTools = BuilderTools & {
  readonly chainId: number;
  readonly node: SubstrateNode;
  readonly fetcher: BlockFetcher;
  readonly runtimes: Runtimes;
  readonly codec: Codec;
};

const ITEM_BYTES = 500;
/** About how much larger decoded values are than their SCALE. */
const GROWTH = 8;

/**
 * Nodes filter nothing, so every block's events are read. A block's body, which can be far larger, is read only if it
 * may have items or the page must show the block. All is asked by hash, so no fork can mix two blocks' data.
 */
export async function readPage(
  tools: PageTools,
  request: ReadRequest<SubstrateTrigger>,
  asking: Asking,
): Promise<(Page & { readonly fetchedBytes: number }) | Moved> {
  const { chainId, fetcher, codec } = tools;
  const ids = await identify(tools.node, request, asking);
  const [first, last] = [ids[0], ids.at(-1)];
  if (first === undefined || last === undefined) return { kind: "moved" };
  const builders = request.selection.map((selected) => new ItemBuilder(selected, tools));
  const isShown = (id: BlockId): boolean => id === first || id === last || id.number > request.finalBlock;
  const isNeeded = (id: BlockId): boolean => isShown(id) || builders.some((one) => one.needsBodyAt(id.number));

  const start = fetcher.bodies([first], asking).then(async (found) => {
    // A block is executed by the runtime in its parent's state. Genesis has only its own.
    const parent = { number: first.number - 1, hash: found.get(first.number)?.header.parentHash ?? "" };
    return {
      found,
      runtimes: await tools.runtimes.at([first.number === 0 ? first : parent, ...ids.slice(0, -1)], asking),
    };
  });
  const [{ found, runtimes }, early, rawEvents] = await Promise.all([
    start,
    fetcher.bodies(ids.slice(1).filter(isNeeded), asking),
    fetcher.events(builders.length > 0 ? ids : [], asking),
  ]);
  const all = ids.map((id, i) => {
    const place = { chainId, ...id, runtime: runtimes[i] as NodeRuntime };
    return { id, events: new BlockEvents(place, fromHex(rawEvents.get(id.number) ?? "0x"), codec) };
  });
  const late = all.filter(({ id, events }) => !isNeeded(id) && builders.some((one) => one.hasEventIn(events)));
  const bodies = new Map([
    ...found,
    ...early,
    ...(await fetcher.bodies(
      late.map(({ id }) => id),
      asking,
    )),
  ]);

  const items: Item[] = [];
  const blocks: BlockRef[] = [];
  let [sizeBytes, fetchedBytes] = [0, 0];
  for (const [i, { id, events }] of all.entries()) {
    const [body, eventBytes] = [bodies.get(id.number), (rawEvents.get(id.number)?.length ?? 0) / 2];
    fetchedBytes += 2 * eventBytes + weightOf(body);
    if (body === undefined) continue;
    if (i > 0 && body.header.parentHash !== ids[i - 1]?.hash) return { kind: "moved" };
    const [block, before] = [new DecodedBlock(events, body), items.length];
    for (const builder of builders) builder.addItems(block, items);
    if (items.length > before) sizeBytes += GROWTH * (eventBytes + block.decodedBytes);
    if (isShown(id)) blocks.push({ ...id, parentHash: block.block.parentHash, timestamp: block.block.timestamp });
  }
  sizeBytes += ITEM_BYTES * items.length;
  return { kind: "page", toBlock: last.number, items: items.sort(compareItems), blocks, sizeBytes, fetchedBytes };
}

/** As far as the chain goes. */
async function identify(
  node: SubstrateNode,
  request: ReadRequest<SubstrateTrigger>,
  asking: Asking,
): Promise<BlockId[]> {
  const { fromBlock, toBlock, finalBlock } = request;
  const numbers = Array.from({ length: toBlock - fromBlock + 1 }, (_, i) => fromBlock + i);
  const ids: BlockId[] = [];
  for (const hash of await node.hashes(numbers, asking, finalBlock)) {
    if (hash === undefined) break;
    ids.push({ number: fromBlock + ids.length, hash });
  }
  return ids;
}
