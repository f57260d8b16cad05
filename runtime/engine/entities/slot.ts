import type { Id, Row } from "../../model/row.js";
import type { NOT_LOADED } from "../handler.js";

/** A row, undefined where there is known to be none, or `NOT_LOADED` where only the store can say. */
export type Known = Row | undefined | typeof NOT_LOADED;

/** The cache's entry for one id. Rows are replaced, never changed, so a commit can read them at leisure. */
export type Slot = {
  readonly id: Id;
  row: Known;
  /** The table is known to have a row with this id once all commits so far are through. */
  isStored: boolean;
  /** For a shared entity: the row as it was loaded. */
  loaded: Row | undefined;
  /** The number of the commit that carries its last write, or 0. */
  writtenIn: number;
  /** The number of the last batch that touched it. */
  usedIn: number;
};
