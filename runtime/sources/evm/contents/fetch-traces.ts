import type { Endpoint } from "../../rpc/endpoint.js";
import { RpcFailure } from "../../rpc/failure.js";
import type { Session } from "../../rpc/pool.js";
import type { Call } from "../../rpc/reply.js";
import { toQuantity } from "../answers.js";
import { notYet } from "../headers.js";
import { asPruned, isReplaced } from "../node-faults.js";
import { Disagreement, type ReadContext } from "../read-context.js";
import { type BlockCalls, parseCallTraces, parseFlatTraces, type TracedBlock } from "./traces.js";

type Method = {
  call(block: TracedBlock, isRetry: boolean): Call;
  parse(result: unknown, block: TracedBlock): BlockCalls;
};

const METHODS: readonly Method[] = [
  {
    // Geth gives up on a transaction after 5 s unless it is told otherwise.
    call: ({ hash }, isRetry) => ({
      method: "debug_traceBlockByHash",
      params: [hash, { tracer: "callTracer", ...(isRetry && { timeout: "60s" }) }],
    }),
    parse: parseCallTraces,
  },
  { call: ({ number }) => ({ method: "trace_block", params: [toQuantity(number)] }), parse: parseFlatTraces },
];

const NOT_OFFERED = /not (supported|available|allowed|enabled|whitelisted|implemented)|disabled|upgrade|tracer not/i;

/** Reads blocks' traces with whichever method an endpoint has. */
export class Tracer {
  readonly #lastUsed = new Map<Endpoint, Method>();

  /** `mayLack` names the places of the chain's own system transactions, which some nodes do not trace. */
  trace({ pool, need }: ReadContext, block: TracedBlock, mayLack: ReadonlySet<number>): Promise<BlockCalls> {
    const { number, transactionHashes } = block;
    return pool.run({ ...need, blocks: { fromBlock: number, toBlock: number } }, async (session) => {
      try {
        const calls = await this.#ask(session, block);
        const lacking = transactionHashes.find((_, place) => calls[place] === undefined && !mayLack.has(place));
        if (lacking === undefined) return calls;
        throw new RpcFailure(need.live ? "behind" : "missing", `has no trace of transaction ${lacking}`);
      } catch (error) {
        if (error instanceof RpcFailure && (await isReplaced(error, block, session))) {
          throw new Disagreement(`block ${number} was replaced before it was traced`);
        }
        throw error;
      }
    });
  }

  async #ask({ endpoint, failures, send }: Session, block: TracedBlock): Promise<BlockCalls> {
    const last = this.#lastUsed.get(endpoint);
    const refusals: RpcFailure[] = [];
    for (const method of METHODS.toSorted((a, b) => Number(b === last) - Number(a === last))) {
      const [outcome] = await send([method.call(block, failures > 0)]);
      if (outcome === null) throw notYet(block.number);
      if (!(outcome instanceof RpcFailure)) {
        this.#lastUsed.set(endpoint, method);
        return method.parse(outcome, block);
      }
      const isOff =
        outcome.kind === "unsupported" ||
        outcome.kind === "unauthorized" ||
        (outcome.kind === "rejected" && outcome.match(NOT_OFFERED) !== null);
      if (!isOff && asPruned(outcome) === undefined) throw outcome;
      refusals.push(outcome);
    }
    const lack = "has neither debug_traceBlockByHash nor trace_block, which calls with internal: true need";
    throw (
      refusals.flatMap((refusal) => asPruned(refusal) ?? [])[0] ??
      new RpcFailure("unsupported", `${lack} (it ${refusals[0]?.message})`)
    );
  }
}
