import type { Id, Row } from "../model/row.js";
import type { Schema } from "../model/schema.js";
import type { ChainRegistration } from "./memory-store.js";
import type { Handled, Write } from "./recorder.js";

type Block = { readonly chainId: number; readonly block: number; readonly handled: Handled[] };

export type ChangeStyle = {
  readonly schema: Schema;
  readonly showRow: (row: Row) => object;
  readonly showAddress: (registration: ChainRegistration) => string;
};

export type BlockChanges = { readonly chainId: number; readonly block: number; [key: string]: unknown };

function byBlock(all: readonly Handled[]): Block[] {
  const blocks: Block[] = [];
  for (const handled of all) {
    const { chainId, item } = handled;
    const last = blocks.at(-1);
    if (last?.chainId === chainId && last.block === item.blockNumber) last.handled.push(handled);
    else blocks.push({ chainId, block: item.blockNumber, handled: [handled] });
  }
  return blocks;
}

/** An event with several handlers counts once. */
function countItems(handled: readonly Handled[]): number {
  const keys = handled.map(({ item: { transactionIndex, index, subscription } }) =>
    JSON.stringify([transactionIndex, index, subscription.contract, subscription.trigger.name]),
  );
  return new Set(keys).size;
}

/** What became of each row that the block wrote, in the order of their first writes. */
function entityChanges({ chainId, handled }: Block, { schema, showRow }: ChangeStyle): [string, object][] {
  const entities = new Map<number, Map<Id, Write>>();
  for (const write of handled.flatMap(({ writes }) => writes)) {
    entities.set(write.entity, (entities.get(write.entity) ?? new Map<Id, Write>()).set(write.id, write));
  }
  return schema.entities.flatMap(({ name, chainColumn }, position): [string, object][] => {
    const writes = [...(entities.get(position)?.values() ?? [])];
    const chain = chainColumn === undefined ? {} : { chainId };
    const sets = writes.flatMap((write) => (write.kind === "set" ? [showRow({ ...write.row, ...chain })] : []));
    const deleted = writes.flatMap((write) => (write.kind === "delete" ? [write.id] : []));
    if (writes.length === 0) return [];
    return [[name, { ...(sets.length > 0 && { sets }), ...(deleted.length > 0 && { deleted }) }]];
  });
}

/** One entry for each block in which something was handled. */
export function blockChanges(
  all: readonly Handled[],
  registrations: readonly ChainRegistration[],
  style: ChangeStyle,
): BlockChanges[] {
  return byBlock(all).map((whole) => {
    const { chainId, block, handled } = whole;
    const sets = registrations
      .filter((one) => one.chainId === chainId && one.blockNumber === block)
      .map((one) => ({ address: style.showAddress(one), contract: one.contract }));
    return {
      ...Object.fromEntries(entityChanges(whole, style)),
      ...(sets.length > 0 && { addresses: { sets } }),
      block,
      chainId,
      eventsProcessed: countItems(handled),
    };
  });
}
