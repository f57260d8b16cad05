import type { Undo } from "../../store/store.js";
import { NOT_LOADED } from "../handler.js";
import type { Write } from "./journal.js";
import type { Loader } from "./loader.js";
import type { Slot } from "./slot.js";

/** For each checkpoint of a batch, each row that it changed as it was before. */
export async function undoOf(writes: readonly Write[], loader: Loader): Promise<Undo[]> {
  const checkpoints = new Map<number, Map<Slot, Write>>();
  for (const write of writes) {
    if (write.sequence === undefined) continue;
    const changes = checkpoints.get(write.sequence) ?? new Map<Slot, Write>();
    const first = changes.get(write.slot);
    checkpoints.set(
      write.sequence,
      changes.set(write.slot, first === undefined ? write : { ...first, row: write.row }),
    );
  }
  const undo = [...checkpoints].flatMap(([sequence, changes]) =>
    [...changes.values()].map(async ({ table, slot, previous, row }): Promise<Undo> => {
      const { codec, entity, chainId } = table;
      // A row that was set without being read: this batch is not committed yet, so the store still has the old one.
      const before = previous === NOT_LOADED ? (await loader.byId(table, slot.id)).get(slot.id) : previous;
      const cells = before === undefined ? null : codec.cells(before, codec.entity.shared ? row : undefined);
      return { sequence, entity, chainId, id: codec.id.encode(slot.id), previous: cells };
    }),
  );
  return Promise.all(undo);
}
