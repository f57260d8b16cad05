import type { Limits } from "../../runtime/engine/limits.js";

/** All that decides a run. Plain JSON. Leaving out anything optional gives a simpler scenario that is still valid. */
export type Scenario = {
  readonly seed: number;
  readonly ordered?: true;
  readonly rawEvents?: true;
  /** The entity `Note` is `@shared`. */
  readonly shared?: true;
  /** `save_full_history`. */
  readonly history?: true;
  /** `rollback_on_reorg: false`, in a scenario with no forks. */
  readonly noRollback?: true;
  readonly batchSize?: number;
  readonly limits: Partial<Limits>;
  /** Logs are from and about the addresses 0 up to this. */
  readonly addresses: number;
  readonly handlers: readonly HandlerPlan[];
  readonly chains: readonly ChainPlan[];
  readonly database: { readonly latencyMs?: number; readonly failureRate?: number };
  readonly cache?: CachePlan;
  readonly steps: readonly Step[];
  /** Once all else has been checked, a chain forks below its final block. */
  readonly deepFork?: "while-running" | "while-stopped";
};

/** With the chain cache, a run ends with one more re-index. */
export type CachePlan = {
  readonly maxBytes?: number;
  readonly latencyMs?: number;
  /** Before that re-index, a chain is replaced above this block, as when a local node is reset. */
  readonly replacedAbove?: number;
};

export const CONTRACTS = ["Factory", "Pool", "Token"] as const;
export type ContractName = (typeof CONTRACTS)[number];

/** Both are `(address indexed from, address indexed to, uint256 value)`, and every contract has both. */
export const EVENTS = ["Created", "Moved"] as const;
export type EventName = (typeof EVENTS)[number];

/** The addresses that the config gives each contract. */
export const CONFIGURED: Readonly<Record<ContractName, readonly number[]>> = { Factory: [0, 1], Pool: [], Token: [2] };

export function addressOf(index: number): string {
  return `0x${(0xa00 + index).toString(16).padStart(40, "0")}`;
}

export type Match = { readonly values: readonly number[]; readonly contractAddresses?: true };

export type HandlerPlan = {
  readonly contract: ContractName;
  readonly event: EventName;
  readonly wildcard?: true;
  readonly filters?: readonly { readonly from?: Match; readonly to?: Match }[];
  readonly fromBlock?: number;
  /** It adds the event's `to` to this contract. */
  readonly registers?: ContractName;
  readonly registersOnly?: true;
  /** It always returns a promise, and now and then waits for a timer. */
  readonly async?: true;
  readonly preload?: true;
};

export type ChainPlan = {
  readonly id: number;
  /** The blocks that exist at the start. */
  readonly history: number;
  readonly startBlock?: number;
  readonly endBlock?: number;
  readonly blockLag?: number;
  /** No fork reaches further below the highest head so far. */
  readonly depth: number;
  /** How the indexer learns what is final, if not from the config. */
  readonly finality?: "tag" | "unknown";
  readonly mostLogs: number;
  /** A block's timestamp is from 0 to this many seconds after its parent's. */
  readonly mostSeconds: number;
  readonly nullRounds?: true;
  readonly blankBlooms?: true;
  readonly endpoint: EndpointPlan;
  /** These may be of no use at all. */
  readonly others: readonly (EndpointPlan & Handicap)[];
};

export type EndpointPlan = {
  readonly role?: "fallback" | "realtime";
  readonly latencyMs?: number;
  /** The share of requests that meet a rate limit, a 5xx, a dropped connection, a cut reply or a hang. */
  readonly failureRate?: number;
  /** Some nodes behind its balancer see the chain as it was up to this long ago. */
  readonly lagMs?: number;
  readonly lateLogs?: true;
  readonly maxSpan?: number;
  readonly maxResults?: number;
  /** It cuts answers at this many logs, and does not say so. */
  readonly truncatesAt?: number;
  readonly maxAddresses?: number;
  readonly maxBatch?: number;
  readonly noBlockReceipts?: true;
  readonly noLogTimestamps?: true;
  readonly initialSpan?: number;
};

export type Handicap = {
  readonly dead?: true;
  /** It answers, but has stopped following the chain. */
  readonly frozen?: true;
  readonly pruned?: { readonly below: number; readonly says: "config" | "data-info" | "error" | "nothing" };
};

/** `chain` counts round the scenario's chains. */
export type Action =
  | { readonly kind: "mine"; readonly chain: number; readonly blocks: number }
  | { readonly kind: "fork"; readonly chain: number; readonly drop: number; readonly blocks: number }
  | { readonly kind: "crash" | "stop" | "outside-write" }
  /** If an indexer is running, the new one takes over and the old one runs on. */
  | { readonly kind: "start"; readonly exitAtEnd?: true }
  /** Ends the running indexer, wipes the tables and starts again, with one handler left out or starting later. */
  | { readonly kind: "reindex"; readonly killed?: true; readonly without?: number; readonly delayed?: number }
  | CacheAction;

export type CacheAction =
  | { readonly kind: "damage-cache" }
  /** The next one frees it again. */
  | { readonly kind: "fill-disk" }
  | { readonly kind: "drop-cached"; readonly from: number; readonly blocks: number };

/** It comes after the time, or as soon as the indexer has made that many calls to its store. */
export type Step = Action & { readonly afterMs: number; readonly afterCalls?: number };
