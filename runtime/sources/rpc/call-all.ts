import type { EndpointSettings } from "./endpoint.js";
import { RpcFailure } from "./failure.js";
import type { Need, Pool, Session } from "./pool.js";
import type { Call, Outcome } from "./reply.js";

export type Job<Input, Output, Settings extends EndpointSettings> = {
  readonly call: (input: Input) => Call;
  /** The block that the call is about. Inputs come in ascending order of it. */
  readonly block: (input: Input) => number;
  /** Checks one outcome. If it throws an `RpcFailure`, that call alone is made again. */
  readonly accept: (outcome: Outcome, input: Input, session: Session<Settings>) => Output;
  /** Looks into a batch's first failure, which may take more calls. */
  readonly explain?: (failure: RpcFailure, input: Input, session: Session<Settings>) => Promise<RpcFailure>;
  /** The most calls in a batch, where each has a large answer. */
  readonly batchSize?: number;
};

/** Makes one call for each input, in concurrent batches. The outputs are in the order of the inputs. */
export async function callAll<Input, Output, Settings extends EndpointSettings>(
  pool: Pool<Settings>,
  need: Omit<Need, "blocks">,
  inputs: readonly Input[],
  job: Job<Input, Output, Settings>,
): Promise<Output[]> {
  const outputs = new Array<Output>(inputs.length);
  const batches: { blocks: { fromBlock: number; toBlock: number }; entries: [number, Input][] }[] = [];
  let room = 0;
  let reach = -1;
  for (const entry of inputs.entries()) {
    const block = job.block(entry[1]);
    let batch = batches.at(-1);
    if (batch === undefined || room === 0 || block > reach) {
      batch = { blocks: { fromBlock: block, toBlock: block }, entries: [] };
      batches.push(batch);
      room = Math.min(job.batchSize ?? Infinity, pool.preferred({ ...need, blocks: batch.blocks })?.batchSize ?? 1);
      reach = pool.reach(block);
    }
    batch.entries.push(entry);
    batch.blocks.toBlock = block;
    room--;
  }

  await Promise.all(
    batches.map(({ blocks, entries }) => {
      let size = entries.length;
      return pool.run({ ...need, blocks }, async (session) => {
        while (entries.length > 0) {
          const sent = entries.splice(0, size);
          const outcomes = await session.send(sent.map(([, input]) => job.call(input)));
          const failed: typeof entries = [];
          let first: { failure: RpcFailure; input: Input } | undefined;
          for (const [i, [place, input]] of sent.entries()) {
            try {
              outputs[place] = job.accept(outcomes[i], input, session);
            } catch (error) {
              if (!(error instanceof RpcFailure)) throw error;
              first ??= { failure: error, input };
              failed.push([place, input]);
            }
          }
          if (first === undefined) continue;
          const { failure, input } = first;
          entries.unshift(...failed);
          // The pool picks the next endpoint by this block, and names it if there is none.
          blocks.fromBlock = job.block(input);
          // A provider may never take a batch that costs more than its allowance for one second.
          if (session.failures > 0 || failure.kind === "too-large") size = Math.ceil(size / 2);
          throw (await job.explain?.(failure, input, session)) ?? failure;
        }
      });
    }),
  );
  return outputs;
}
