/** What bounds the engine's memory and paces its commits. No row depends on any of them. */
export type Limits = {
  /** Fetched items that wait for their handlers, over all chains. */
  readonly bufferBytes: number;
  /** Committed rows that are kept to save loading them again. */
  readonly cachedRows: number;
  /** The rows beyond those, which are kept as text outside the heap. */
  readonly packedBytes: number;
  /** While backfilling, a commit starts at this many changes, or after `commitIntervalMs`. */
  readonly commitRows: number;
  readonly commitIntervalMs: number;
  /** Handlers wait for the database once this many changes have piled up behind a commit. */
  readonly maxUnwrittenRows: number;
};

export const defaultLimits: Limits = {
  bufferBytes: 32 * 2 ** 20,
  cachedRows: 300_000,
  packedBytes: 128 * 2 ** 20,
  commitRows: 50_000,
  commitIntervalMs: 1_000,
  maxUnwrittenRows: 100_000,
};
