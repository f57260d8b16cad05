/** One chain's progress, for the terminal, the metrics and the console. Plain JSON. */
export type ChainStatus = {
  readonly chainId: number;
  readonly startBlock: number;
  readonly endBlock: number | undefined;
  /** The last block whose rows are committed; `startBlock - 1` at first. */
  readonly progressBlock: number;
  /** The last block that has been fetched. */
  readonly bufferBlock: number;
  /** The node's head, once it has answered. */
  readonly sourceBlock: number | undefined;
  readonly eventsProcessed: number;
  readonly addresses: number;
  /** From the timestamp of the last committed block to its commit. Only the indexer's own process knows it. */
  readonly latencyMs?: number | undefined;
  /** It has reached the head or its end block at least once. */
  readonly isReady: boolean;
  /** Set while the chain is stalled: a sentence that says what it waits for. */
  readonly waitingFor: string | undefined;
};

export type IndexerStatus = {
  readonly chains: readonly ChainStatus[];
  /** The latest error, whether or not indexing has recovered. `time` is in milliseconds since 1970. */
  readonly lastError: { readonly message: string; readonly time: number } | undefined;
};
