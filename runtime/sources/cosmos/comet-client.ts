import { SluiceError } from "../../model/errors.js";
import type { RpcEndpoint } from "../../model/evm.js";
import { callAll } from "../rpc/call-all.js";
import type { Endpoint } from "../rpc/endpoint.js";
import { type FailureKind, RpcFailure } from "../rpc/failure.js";
import { type Need, Pool, type Session } from "../rpc/pool.js";
import type { Transport } from "../rpc/transport.js";
import type { SourceTools } from "../source.js";
import type { StateRead } from "../state-reads.js";
import { type Body, parseBody, parseHeaders, parseQueryAnswer, parseResults, parseStatus } from "./answers.js";
import type { QueryAnswer, Results, Status } from "./answers.js";
import type { Block } from "./payloads.js";
import type { CosmosChain } from "./settings.js";

export type Asking = Pick<Need, "live" | "signal">;

/** `data` is the request, in hex. */
export type Query = { readonly path: string; readonly data: string };

/** With its transactions, if they happened to come with it. */
export type Header = Pick<Body, "block"> & Partial<Body>;

/** CometBFT's default `max_request_batch_size`. */
const BATCH_SIZE = 10;
/** The most that one call of `blockchain` gives. */
const HEADERS_PER_CALL = 20;
/** Failures that say nothing about the method that was called. */
const PASSING: readonly FailureKind[] = ["unavailable", "timeout", "rate-limit", "quota"];
/** A block is stored before it is executed, so this near the head its results may be yet to come. */
const EXECUTION_LAG_BLOCKS = 3;
/** Of the SDK's errors, a query that ran out of the node's own gas limit, and a panic. */
const NODE_FAULT_CODES = [11, 111222];

/** One chain's nodes. Every answer has been checked, and every failure that time can mend has been waited out. */
export class CometClient {
  readonly pool: Pool<RpcEndpoint>;
  readonly #chain: CosmosChain;
  /** The head that each endpoint last reported. */
  readonly #heads = new Map<Endpoint, number>();

  constructor(chain: CosmosChain, tools: SourceTools & { readonly transport: Transport }) {
    this.#chain = chain;
    // What `status` says of a node's history is not taken: behind a balancer, the next node may have more.
    const inspect = (session: Session): Promise<object> => this.#statusOf(session).then(() => ({}));
    this.pool = new Pool({ ...tools, chainId: chain.id, endpoints: chain.source.endpoints, inspect });
  }

  /** A node can answer promptly and yet have stopped following the chain, so when all is quiet they take turns. */
  status(signal: AbortSignal, isQuiet: boolean): Promise<Status> {
    const asked = [...this.#heads.keys()];
    const avoid = isQuiet ? asked.slice(asked.length === this.pool.endpoints.length ? 1 : 0) : [];
    return this.pool.run({ live: true, avoid, signal }, async (session) => {
      const status = await this.#statusOf(session);
      for (const other of avoid) if ((this.#heads.get(other) ?? 0) + 1 < status.number) this.pool.demote(other);
      return status;
    });
  }

  /** `heights` ascend. What `blockchain` does not give is asked of `block`, which also says why if it cannot. */
  async headers(heights: readonly number[], asking: Asking): Promise<Header[]> {
    const listed = await callAll(this.pool, asking, runsOf(heights), {
      batchSize: BATCH_SIZE,
      block: ([first]) => first,
      call: ([first, last]) => ({ method: "blockchain", params: { minHeight: `${first}`, maxHeight: `${last}` } }),
      accept: (outcome, _, session) =>
        outcome instanceof RpcFailure && !PASSING.includes(outcome.kind)
          ? []
          : parseHeaders(outcome).map((block) => this.#ofThisChain(block, session)),
    });
    const found = new Map<number, Header>(listed.flat().map((block) => [block.number, { block }]));
    const lacking = heights.filter((height) => !found.has(height)).map((number) => ({ number }));
    // The first goes alone: if it has been pruned, the error names it, and the rest are not asked for in vain.
    for (const part of [lacking.slice(0, 1), lacking.slice(1)]) {
      for (const body of await this.bodies(part, asking)) found.set(body.block.number, body);
    }
    return heights.flatMap((height) => found.get(height) ?? []);
  }

  bodies(blocks: readonly (Pick<Block, "number"> & Partial<Block>)[], asking: Asking): Promise<Body[]> {
    return callAll(this.pool, asking, blocks, {
      batchSize: BATCH_SIZE,
      block: ({ number }) => number,
      call: ({ number }) => ({ method: "block", params: { height: `${number}` } }),
      accept: (outcome, known, session) => {
        const body = parseBody(outcome, known.number);
        const { hash, transactionCount } = this.#ofThisChain(body.block, session);
        if (hash === (known.hash ?? hash) && transactionCount === (known.transactionCount ?? transactionCount))
          return body;
        throw new RpcFailure("missing", `sent a block ${known.number} that does not fit its header`);
      },
    });
  }

  results(blocks: readonly Block[], asking: Asking): Promise<Results[]> {
    return callAll(this.pool, asking, blocks, {
      batchSize: BATCH_SIZE,
      block: ({ number }) => number,
      call: ({ number }) => ({ method: "block_results", params: { height: `${number}` } }),
      accept: (outcome, block, { endpoint }) => {
        if (outcome instanceof RpcFailure && outcome.match(/not persist/i)) {
          throw new RpcFailure("unsupported", `discards block results (discard_abci_responses): it ${outcome.message}`);
        }
        if (outcome instanceof RpcFailure && outcome.match(/could not find results/i)) {
          const isRecent = block.number > (this.#heads.get(endpoint) ?? 0) - EXECUTION_LAG_BLOCKS;
          throw new RpcFailure(isRecent ? "behind" : "missing", outcome.message);
        }
        return parseResults(outcome, block);
      },
    });
  }

  /** An error in an answer is the chain's own word, which any node would give. */
  queries(reads: readonly StateRead<Query>[], asking: Asking): Promise<QueryAnswer[]> {
    return callAll(this.pool, asking, reads, {
      batchSize: BATCH_SIZE,
      block: ({ block }) => block.number,
      call: ({ block, query }) => ({
        method: "abci_query",
        params: { ...query, height: `${block.number}`, prove: false },
      }),
      accept(outcome, { block, query }, { endpoint }) {
        const answer = parseQueryAnswer(outcome, block.number);
        const kind = faultOf(answer, block.number);
        if (kind === undefined) return answer;
        const log = endpoint.redact(answer.log).slice(0, 200);
        throw new RpcFailure(kind, `answered ${query.path} with ${JSON.stringify(log)}`);
      },
    });
  }

  async #statusOf({ endpoint, send }: Session): Promise<Status> {
    const [outcome] = await send([{ method: "status", params: {} }]);
    const status = parseStatus(outcome);
    this.#ofThisChain(status, { endpoint });
    // The map's order is that in which they were last asked.
    this.#heads.delete(endpoint);
    this.#heads.set(endpoint, status.number);
    return status;
  }

  #ofThisChain<Named extends { readonly chainId: string }>(
    named: Named,
    { endpoint }: Pick<Session, "endpoint">,
  ): Named {
    const { id, source } = this.#chain;
    if (source.own.chainIds.includes(named.chainId)) return named;
    const names = `${JSON.stringify(named.chainId.slice(0, 50))}, not ${source.own.chainIds.map((one) => JSON.stringify(one)).join(" or ")}`;
    throw new SluiceError(`Chain ${id}: ${endpoint.host} serves ${names}.`, {
      hint: 'Check the URL. If the chain took that name at an upgrade, add it to "chain_id" in the config.',
    });
  }
}

function faultOf({ code, codespace, log }: QueryAnswer, height: number): FailureKind | undefined {
  if (code === 0) return undefined;
  if (/height in the future|is not ready/.test(log)) return "behind";
  if (/failed to load state at height/.test(log)) {
    return Number(/latest height: (\d+)/.exec(log)?.[1]) < height ? "behind" : "pruned";
  }
  const isOfNode = NODE_FAULT_CODES.includes(code) && ["sdk", "undefined"].includes(codespace);
  return isOfNode || /unknown query path|out of gas/.test(log) ? "unsupported" : undefined;
}

/** Stretches, as first and last, that each fit one call. */
function runsOf(heights: readonly number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const height of heights) {
    const run = runs.at(-1);
    if (run !== undefined && height - run[0] < HEADERS_PER_CALL) run[1] = height;
    else runs.push([height, height]);
  }
  return runs;
}
