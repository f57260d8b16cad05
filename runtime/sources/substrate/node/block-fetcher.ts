import { RpcFailure } from "../../rpc/failure.js";
import type { Outcome } from "../../rpc/reply.js";
import { type BlockId, weightOf } from "../../state-reads.js";
import type { Body } from "../blocks/decoded-block.js";
import { EVENTS_KEY, parseBody, parseHex } from "./answers.js";
import type { Asking, BlockJob, SubstrateNode } from "./substrate-node.js";

/** A relay chain's block is some hundred kilobytes, and nodes cap an answer at 15 MB. */
const BODIES_PER_BATCH = 25;
const GENERATION_BYTES = 16 * 2 ** 20;

/** Fetches blocks and their events, and keeps the latest: a page is read again for each contract that it registers. */
export class BlockFetcher {
  readonly #node: SubstrateNode;
  readonly #events = new Recent<string>();
  readonly #bodies = new Recent<Body>();

  constructor(node: SubstrateNode) {
    this.#node = node;
  }

  /** The value of `System.Events`, by the block's number. */
  events(blocks: readonly BlockId[], asking: Asking): Promise<Map<number, string>> {
    return this.#fetch(this.#events, blocks, asking, {
      call: ({ hash }) => ({ method: "state_getStorage", params: [EVENTS_KEY, hash] }),
      accept(outcome: Outcome, { number }) {
        const events = parseHex(outcome, "list of events");
        // Every block but genesis has inherents, and each of those an event.
        if (events === undefined && number > 0) throw new RpcFailure("missing", `has no events for block ${number}`);
        return events ?? "0x";
      },
    });
  }

  bodies(blocks: readonly BlockId[], asking: Asking): Promise<Map<number, Body>> {
    return this.#fetch(this.#bodies, blocks, asking, {
      call: ({ hash }) => ({ method: "chain_getBlock", params: [hash] }),
      accept: (outcome, { number }) => parseBody(outcome, number),
      batchSize: BODIES_PER_BATCH,
    });
  }

  async #fetch<Value>(
    recent: Recent<Value>,
    blocks: readonly BlockId[],
    asking: Asking,
    job: BlockJob<BlockId, Value>,
  ): Promise<Map<number, Value>> {
    const values = new Map<number, Value>();
    const missing: BlockId[] = [];
    for (const block of blocks) {
      const value = recent.get(block.hash);
      if (value === undefined) missing.push(block);
      else values.set(block.number, value);
    }
    await this.#node.atBlocks(missing, asking, {
      ...job,
      accept(outcome, block, session) {
        const value = job.accept(outcome, block, session);
        values.set(block.number, value);
        recent.set(block.hash, value);
      },
    });
    return values;
  }
}

class Recent<Value> {
  #young = new Map<string, Value>();
  #old = new Map<string, Value>();
  #youngBytes = 0;

  get(key: string): Value | undefined {
    return this.#young.get(key) ?? this.#old.get(key);
  }

  set(key: string, value: Value): void {
    this.#young.set(key, value);
    this.#youngBytes += key.length + weightOf(value);
    if (this.#youngBytes > GENERATION_BYTES) [this.#old, this.#young, this.#youngBytes] = [this.#young, new Map(), 0];
  }
}
