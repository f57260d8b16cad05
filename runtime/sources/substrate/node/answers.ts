import { malformed, RpcFailure } from "../../rpc/failure.js";
import { isJsonObject } from "../../rpc/json.js";
import type { Outcome } from "../../rpc/reply.js";
import type { Body, Header } from "../blocks/decoded-block.js";
import type { RuntimeVersion } from "../metadata/metadata.js";
import { isHex } from "../scale/cursor.js";

export const EVENTS_KEY = "0x26aa394eea5630e07c48ae0c9558cef780d41e5e16056765bc8461851072c9d7";
export const TIMESTAMP_KEY = "0xf0c365c3cf59d671eb72da0e7a4113c49f1f0515f462cdcf84e0f1d6045dfcbb";

/** The runtime has no such function, or that trapped. Asking again cannot help. */
export const RUNTIME_REFUSAL = /execution (failed|aborted)|wasm trap|exported method .* not found|function not found/i;

/** `apis` has the version of each runtime API, by the hash of its name. */
export type NodeVersion = RuntimeVersion & { readonly apis: Readonly<Record<string, number>> };

/** The result, or the failure as what it means on a Substrate node. */
export function answerOf(outcome: Outcome): unknown {
  if (!(outcome instanceof RpcFailure)) return outcome;
  // Nodes call a block whose state is gone "unknown" too.
  if (outcome.match(/already discarded/i)) throw new RpcFailure("pruned", outcome.message);
  if (outcome.match(/unknown ?block|header was not found|block \S+ not found/i))
    throw new RpcFailure("behind", outcome.message);
  throw outcome;
}

export function parseHex(outcome: Outcome, what: string): string | undefined {
  const answer = answerOf(outcome);
  if (answer === null) return undefined;
  if (isHex(answer)) return answer;
  throw malformed(what);
}

export function parseHash(outcome: Outcome): string | undefined {
  const hash = parseHex(outcome, "block hash");
  if (hash !== undefined && hash.length !== 66) throw malformed("block hash");
  return hash?.toLowerCase();
}

export function parseHeader(outcome: Outcome, expected?: number): Header {
  const answer = answerOf(outcome);
  if (answer === null) throw new RpcFailure("behind", "does not know a block that it was asked for");
  if (!isJsonObject(answer)) throw malformed("header");
  const { parentHash, stateRoot, extrinsicsRoot } = answer;
  const number = Number(answer.number ?? NaN);
  const isWhole = isHex(parentHash) && isHex(stateRoot) && isHex(extrinsicsRoot) && Number.isSafeInteger(number);
  if (!isWhole || number !== (expected ?? number)) throw malformed("header");
  return { number, parentHash: parentHash.toLowerCase(), stateRoot, extrinsicsRoot };
}

export function parseBody(outcome: Outcome, number: number): Body {
  const answer = answerOf(outcome);
  if (answer === null) throw new RpcFailure("missing", `has no body for block ${number}`);
  const block = isJsonObject(answer) ? answer.block : undefined;
  if (!isJsonObject(block) || !Array.isArray(block.extrinsics) || !block.extrinsics.every(isHex))
    throw malformed("block");
  return { header: parseHeader(block.header, number), extrinsics: block.extrinsics };
}

export function parseVersion(outcome: Outcome): NodeVersion {
  const answer = answerOf(outcome);
  const { specName, specVersion, apis } = isJsonObject(answer) ? answer : ({} as Record<string, unknown>);
  if (typeof specName !== "string" || typeof specVersion !== "number") throw malformed("runtime version");
  const pairs = (Array.isArray(apis) ? apis : []).filter(Array.isArray);
  return {
    specName,
    specVersion,
    apis: Object.fromEntries(pairs.map(([id, version]) => [String(id), Number(version)])),
  };
}
