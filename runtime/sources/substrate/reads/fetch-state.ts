import { malformed, RpcFailure } from "../../rpc/failure.js";
import { isJsonObject } from "../../rpc/json.js";
import type { Session } from "../../rpc/pool.js";
import type { Call, Outcome } from "../../rpc/reply.js";
import type { BlockId, StateRead } from "../../state-reads.js";
import { answerOf, parseHex, RUNTIME_REFUSAL } from "../node/answers.js";
import type { SubstrateNode } from "../node/substrate-node.js";
import { isHex } from "../scale/cursor.js";

/** A storage key, or a method with the parameters that come before the block's hash. */
export type Query = string | readonly [method: string, ...params: unknown[]];

/** `refusal` is the runtime's own: it has no such function, or that trapped. */
export type Answer = { readonly result: unknown } | { readonly refusal: string };

/** One call, and the places of the reads that it answers. */
type Ask = BlockId & { readonly call: Call; readonly keys: string[]; readonly places: number[] };

const KEYS_PER_CALL = 500;
/** Any other error may be the node's passing trouble. */
const TRIES = 4;

/** The storage keys of one block go in one call. */
export async function fetchState(
  node: SubstrateNode,
  reads: readonly StateRead<Query>[],
  signal: AbortSignal,
): Promise<Answer[]> {
  const asks: Ask[] = [];
  const open = new Map<string, Ask>();
  for (const [place, { block, query }] of reads.entries()) {
    if (typeof query !== "string") {
      const [method, ...params] = query;
      asks.push({ ...block, call: { method, params: [...params, block.hash] }, keys: [], places: [place] });
      continue;
    }
    let ask = open.get(block.hash);
    if (ask === undefined || ask.keys.length === KEYS_PER_CALL) {
      const keys: string[] = [];
      ask = { ...block, call: { method: "state_queryStorageAt", params: [keys, block.hash] }, keys, places: [] };
      open.set(block.hash, ask);
      asks.push(ask);
    }
    ask.keys.push(query);
    ask.places.push(place);
  }

  const answers = new Array<Answer>(reads.length);
  await node.atBlocks(
    asks,
    { live: false, signal },
    {
      call: ({ call, keys, hash }) =>
        keys.length === 1 ? { method: "state_getStorage", params: [...keys, hash] } : call,
      accept(outcome, { keys, places }, session) {
        const found = keys.length === 0 ? [methodAnswer(outcome, session)] : storageAnswers(outcome, keys);
        for (const [i, place] of places.entries()) answers[place] = found[i] as Answer;
      },
    },
  );
  return answers;
}

function methodAnswer(outcome: Outcome, { failures }: Session): Answer {
  try {
    return { result: answerOf(outcome) };
  } catch (error) {
    if (!(error instanceof RpcFailure) || error.kind === "pruned" || error.kind === "behind") throw error;
    if (error.match(RUNTIME_REFUSAL)) return { refusal: error.message };
    throw error.kind === "rejected" && failures >= TRIES ? new RpcFailure("unsupported", error.message) : error;
  }
}

function storageAnswers(outcome: Outcome, keys: readonly string[]): Answer[] {
  if (keys.length === 1) return [{ result: parseHex(outcome, "storage value") ?? null }];
  const sets = answerOf(outcome);
  const changes: unknown = Array.isArray(sets) && isJsonObject(sets[0]) ? sets[0].changes : undefined;
  const values = new Map(
    (Array.isArray(changes) ? changes : []).filter(Array.isArray).map(([key, value]) => [key, value]),
  );
  return keys.map((key) => {
    const result: unknown = values.get(key);
    if (result !== null && !isHex(result)) throw malformed("list of storage values");
    return { result };
  });
}
