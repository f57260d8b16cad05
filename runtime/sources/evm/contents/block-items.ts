import type { EvmBlockPayload, EvmBlocks } from "../../../model/evm-calls.js";
import type { BlockField } from "../../../model/evm-fields.js";
import type { BlockRange, BlockRef, Item, Subscription } from "../../../model/item.js";
import { findPeriodStarts } from "../../period-starts.js";
import type { Selected } from "../../source.js";
import { heightsOf } from "../../with-block-items.js";
import type { FormatAddress } from "../address.js";
import type { Header } from "../answers.js";
import { type FieldValues, readBlockFields } from "../fields.js";
import { fetchBlocks } from "../headers.js";
import type { PageBlocks } from "../page-blocks.js";
import type { ReadContext } from "../read-context.js";

export type BlocksRequest = {
  readonly range: BlockRange;
  readonly selection: readonly Selected<EvmBlocks>[];
  /** Takes every header that is read. */
  readonly seen: PageBlocks;
  readonly format: FormatAddress;
};

/** A header, with the fields that any handler selects. */
export type ReadBlock = BlockRef & { readonly values: FieldValues };

const ITEM_BYTES = 400;
const FIELD_BYTES = 120;

export function blockPayload(block: ReadBlock, names: readonly BlockField[]): EvmBlockPayload["block"] {
  const { number, timestamp, hash, values } = block;
  return { number, timestamp, hash, ...Object.fromEntries(names.map((name) => [name, values[name]])) };
}

/** The items of block handlers that need a header. */
export async function readBlockItems(
  context: ReadContext,
  { range, selection, seen, format }: BlocksRequest,
): Promise<{ items: Item[]; sizeBytes: number }> {
  const due: { subscription: Subscription<EvmBlocks>; heights: number[] }[] = [];
  for (const { subscription } of selection) {
    due.push({ subscription, heights: await dueIn(range, subscription, seen) });
  }
  const names = [...new Set(selection.flatMap(({ subscription }) => subscription.trigger.fields.block))];
  const blocks = new Map<number, ReadBlock>();
  const keep = (header: Header): Header => {
    blocks.set(header.number, { ...header, values: readBlockFields(header.json, names, format) });
    return header;
  };
  // Fields are read as a header arrives, so that another endpoint gets its turn if one is lacking.
  const unread = [...new Set(due.flatMap(({ heights }) => heights))].filter((number) => {
    const header = names.length === 0 ? seen.get(number) : undefined;
    return header === undefined || !keep(header);
  });
  unread.sort((a, b) => a - b);
  seen.add(await fetchBlocks(context, unread, false, keep));

  const items = due.flatMap(({ subscription, heights }) =>
    heights.flatMap((blockNumber): Item[] => {
      const block = blocks.get(blockNumber);
      if (block === undefined) return [];
      const payload: EvmBlockPayload = { block: blockPayload(block, subscription.trigger.fields.block) };
      return [{ subscription, blockNumber, timestamp: block.timestamp, transactionIndex: Infinity, index: 0, payload }];
    }),
  );
  return { items, sizeBytes: items.length * (ITEM_BYTES + FIELD_BYTES * names.length) };
}

async function dueIn(range: BlockRange, subscription: Subscription<EvmBlocks>, seen: PageBlocks): Promise<number[]> {
  const { seconds, firstBlock, lastBlock = Infinity } = subscription.trigger;
  if (seconds === undefined) return heightsOf(subscription, range);
  const fromBlock = Math.max(range.fromBlock, subscription.fromBlock, firstBlock);
  const toBlock = Math.min(range.toBlock, lastBlock);
  if (fromBlock > toBlock) return [];
  const starts = await findPeriodStarts({ fromBlock, toBlock }, seconds, async (numbers) => {
    await seen.load(numbers);
    return numbers.flatMap((number) => seen.get(number) ?? []);
  });
  return starts.map(({ number }) => number);
}
