import { SluiceError } from "../../model/errors.js";
import type { BlockRange } from "../../model/item.js";
import { RpcFailure } from "../rpc/failure.js";
import { isJsonObject } from "../rpc/json.js";
import type { Session } from "../rpc/pool.js";
import { resultOf } from "../rpc/reply.js";
import { parseQuantity } from "./answers.js";

/** Checks that the node serves the chain, and gives the part of the history that it says it holds. */
export async function inspectNode(chainId: number, { endpoint, send }: Session): Promise<Partial<BlockRange>> {
  // Not a batch: gateways that allow only known methods refuse all of a batch that has another.
  const [[id], [info]] = await Promise.all([
    send([{ method: "eth_chainId", params: [] }]),
    send([{ method: "subql_dataInfo", params: [] }]),
  ]);
  const served = parseQuantity(resultOf(id), "chain id");
  if (served !== chainId) {
    throw new SluiceError(`Chain ${chainId}: ${endpoint.host} serves chain ${served}.`, {
      hint: `Give the URL of a node of chain ${chainId}, or correct the chain's id in the config.`,
    });
  }
  // Only SubQuery's sharded nodes know the method. Should one fail to answer, its missing blocks still give it away.
  if (info instanceof RpcFailure || !isJsonObject(info)) return {};
  // Null and zero both mean that the shard is open at that end.
  const bound = (value: unknown): number | undefined => Number(value) || undefined;
  return { fromBlock: bound(info.desiredChainDataStart), toBlock: bound(info.desiredChainDataEnd) };
}
