import type { RpcEndpoint } from "../../model/evm.js";
import type { Endpoint } from "../rpc/endpoint.js";
import type { Need, Pool } from "../rpc/pool.js";
import type { SourceStatus, SourceTools } from "../source.js";
import type { Heads } from "./heads.js";
import type { LogLimits } from "./log-limits.js";

/** What the steps of one read share. */
export type ReadContext = SourceTools & {
  readonly chainId: number;
  readonly pool: Pool<RpcEndpoint>;
  readonly heads: Heads;
  readonly limitsOf: (endpoint: Endpoint<RpcEndpoint>) => LogLimits;
  /** Endpoints that have turned down `eth_getBlockReceipts`. */
  readonly withoutBlockReceipts: Set<Endpoint>;
  /** Some endpoint was known, when the read began, to refuse filters with no address. */
  readonly needsAddress: boolean;
  readonly need: Omit<Need, "blocks">;
};

/** A chain's RPC endpoints, for reads other than of logs. */
export type NodeAccess = {
  /** Repeats the work for as long as it throws a `Disagreement`. */
  withNode<T>(signal: AbortSignal, work: (context: ReadContext, isFirstTry: boolean) => Promise<T>): Promise<T>;
  status(): SourceStatus;
};

/** The answers that a page is made of do not fit together: the chain has forked, or a node is wrong. It is read anew. */
export class Disagreement extends Error {}
