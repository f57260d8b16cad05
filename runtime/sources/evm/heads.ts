import type { RpcEndpoint } from "../../model/evm.js";
import { RpcFailure } from "../rpc/failure.js";
import { type HeadProbe, Heads as AnyHeads } from "../rpc/heads.js";
import type { Pool } from "../rpc/pool.js";
import type { SourceTools } from "../source.js";
import { blockCall, NULL_ROUND, parseHeader } from "./answers.js";
import { isDeclined } from "./receipts.js";

const probe: HeadProbe = {
  async latest({ send }, asksFinality) {
    const [latest, final] = await send([blockCall("latest"), ...(asksFinality ? [blockCall("finalized")] : [])]);
    const header = parseHeader(latest);
    if (header === undefined || header === NULL_ROUND) throw new RpcFailure("behind", "has no latest block");
    if (!asksFinality) return { header };
    if (isDeclined(final) || (final instanceof RpcFailure && final.match(/finalized/i) !== null)) {
      return { header, finalized: "none" };
    }
    const finalized = parseHeader(final);
    return { header, finalized: typeof finalized === "object" ? finalized.number : undefined };
  },

  async hashAt({ send }, number) {
    const [outcome] = await send([blockCall(number)]);
    const header = parseHeader(outcome, number);
    return typeof header === "object" ? header.hash : undefined;
  },
};

export class Heads extends AnyHeads<RpcEndpoint> {
  constructor(pool: Pool<RpcEndpoint>, tools: SourceTools) {
    super(pool, probe, tools);
  }
}
