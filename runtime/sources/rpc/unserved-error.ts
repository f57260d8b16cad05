import { SluiceError } from "../../model/errors.js";
import type { RpcFailure } from "./failure.js";

/**
 * Says why no endpoint is left to ask for a block, or with no block for the head.
 * `starts` has the first block of each endpoint's history.
 */
export function unservedError(
  chainId: number,
  block: number | undefined,
  refusals: readonly { readonly host: string; readonly failure: RpcFailure }[],
  starts: readonly number[],
): SluiceError {
  const causes = refusals.map(({ host, failure }) => `${host} ${failure.message}`).join("; ");
  const kinds = refusals.map(({ failure }) => failure.kind);
  if (kinds.includes("unauthorized")) {
    return new SluiceError(`Chain ${chainId}: access was refused: ${causes}.`, {
      hint: "Check the key in the endpoint's URL or headers.",
    });
  }
  if (block === undefined || kinds.includes("unsupported")) {
    const what = block === undefined ? "its head" : `block ${block}`;
    return new SluiceError(`Chain ${chainId}: no endpoint can serve ${what}: ${causes}.`, {
      hint: `Use another provider: set ENVIO_RPC_URL_${chainId}, or add one to the chain's "rpc" list.`,
    });
  }
  const next = Math.min(...starts.filter((start) => start > block));
  let stretch = `blocks ${block} to ${next - 1}`;
  if (next === Infinity) stretch = `the blocks from ${block} on`;
  if (next === block + 1) stretch = `block ${block}`;
  return new SluiceError(`Chain ${chainId}: no endpoint holds ${stretch}${causes === "" ? "" : `: ${causes}`}.`, {
    hint: `Add an endpoint with that history, such as an archive node, to the chain's "rpc" list.`,
  });
}
