import type { Checkpoint, Commit, Undo } from "../store/store.js";
import { isBefore, type Moment } from "./ordering.js";

/** A block, or the last of a run of blocks. */
export type Applied = Moment & { readonly toBlock: number };

/**
 * The checkpoints that can be undone, in the order in which their blocks were applied. They reach back without a gap
 * to the oldest block that is still at risk, since all that came after it may have read what it wrote.
 */
export class CheckpointLog {
  #checkpoints: Checkpoint[];
  #nextSequence: number;
  #unsent: Checkpoint[] = [];
  #unsentUndo: Undo[] = [];
  #pruneBelow: number | undefined;

  constructor(stored: readonly Checkpoint[]) {
    this.#checkpoints = [...stored];
    this.#nextSequence = (stored.at(-1)?.sequence ?? 0) + 1;
  }

  get isEmpty(): boolean {
    return this.#checkpoints.length === 0;
  }

  get nextSequence(): number {
    return this.#nextSequence;
  }

  get unwrittenRows(): number {
    return this.#unsentUndo.length;
  }

  get hasChanges(): boolean {
    return this.#pruneBelow !== undefined;
  }

  append(checkpoints: readonly Checkpoint[], undo: readonly Undo[]): void {
    for (const checkpoint of checkpoints) {
      this.#checkpoints.push(checkpoint);
      this.#unsent.push(checkpoint);
      this.#nextSequence = checkpoint.sequence + 1;
    }
    for (const row of undo) this.#unsentUndo.push(row);
  }

  /** Drops the oldest checkpoints, up to the first that is at risk. */
  prune(isAtRisk: (applied: Applied) => boolean): void {
    const first = this.#checkpoints.findIndex(isAtRisk);
    const last = this.#checkpoints.splice(0, first === -1 ? Infinity : first).at(-1);
    if (last !== undefined) this.#pruneBelow = last.sequence + 1;
  }

  takeChanges(): Pick<Commit, "checkpoints" | "undo" | "pruneBelow"> {
    const pruneBelow = this.#pruneBelow;
    const isKept = ({ sequence }: { sequence: number }): boolean => sequence >= (pruneBelow ?? 0);
    const changes = { checkpoints: this.#unsent.filter(isKept), undo: this.#unsentUndo.filter(isKept), pruneBelow };
    [this.#unsent, this.#unsentUndo, this.#pruneBelow] = [[], [], undefined];
    return changes;
  }

  /** All from the first one that has a block of this chain above the ancestor. */
  afterFork(chainId: number, ancestor: number): Checkpoint[] {
    const first = this.#checkpoints.findIndex(
      (checkpoint) => checkpoint.chainId === chainId && checkpoint.toBlock > ancestor,
    );
    return first === -1 ? [] : this.#checkpoints.slice(first);
  }

  /** The latest ones that belong after this moment. A fork can bring a block that is earlier than the one it replaces. */
  after(moment: Moment): Checkpoint[] {
    const last = this.#checkpoints.findLastIndex(
      (checkpoint) => checkpoint.chainId === moment.chainId || isBefore(checkpoint, moment),
    );
    return this.#checkpoints.slice(last + 1);
  }

  /** They have been undone. */
  dropFrom(sequence: number): void {
    this.#checkpoints = this.#checkpoints.filter((checkpoint) => checkpoint.sequence < sequence);
  }
}
