import { z } from "zod";
import { SluiceError } from "../../../runtime/model/errors.js";
import { createRedactor, isLoopback } from "../../../runtime/sources/rpc/credentials.js";
import { parseJson } from "../../../runtime/sources/rpc/json.js";
import { blockNumber, type Explorer, isAddress, refusal } from "./explorer.js";
import { requestJson } from "./request-json.js";

const ETHERSCAN = "https://api.etherscan.io/v2/api";
const BLOCKSCOUT_CHAINS = "https://chains.blockscout.com/api/chains";

const row = z.object({
  ABI: z.string().nullish(),
  ContractName: z.string().nullish(),
  Implementation: z.unknown().optional(),
  ImplementationAddress: z.unknown().optional(),
  ImplementationAddresses: z.array(z.unknown()).nullish(),
  blockNumber,
});
const rows = z.object({ result: z.array(row) });
const noRows = z.object({ message: z.literal("No data found") });
const listing = z.object({ explorers: z.array(z.object({ url: z.url({ protocol: /^https?$/ }) })) });

/** Version 2 of its API, which has one address for all chains. `api` may be any server that speaks it. */
export function etherscan(chainId: number, key: string | undefined, api = ETHERSCAN): Explorer {
  return contractModule("Etherscan", async () => {
    if (key === undefined && api === ETHERSCAN) throw new SluiceError("It needs a key in ETHERSCAN_API_KEY.");
    const url = new URL(api);
    url.searchParams.set("chainid", String(chainId));
    if (key === undefined) return url.href;
    if (url.protocol !== "https:" && !isLoopback(api)) {
      throw new SluiceError("ETHERSCAN_API_KEY is not sent to a URL that is not https.");
    }
    url.searchParams.set("apikey", key);
    return url.href;
  });
}

/** Each chain has its own site. Unless it is given, Blockscout's list of chains names it. */
export function blockscout(chainId: number, site?: string, chainList = BLOCKSCOUT_CHAINS): Explorer {
  async function findSite(): Promise<string> {
    const answer = await requestJson(`${chainList}/${chainId}`);
    const found = listing.safeParse(answer.json).data?.explorers[0]?.url;
    if (found !== undefined) return found;
    if (answer.status === 200 || answer.status === 404) throw new SluiceError(`It lists no site for chain ${chainId}.`);
    throw refusal(answer, (text) => text);
  }
  return contractModule("Blockscout", async () => {
    const url = new URL(site ?? (await findSite()));
    url.pathname = `${url.pathname.replace(/(\/api)?\/?$/, "")}/api`;
    return url.href;
  });
}

/** Etherscan's `module=contract`, which Blockscout has too, with other names for a proxy's implementation. */
function contractModule(name: string, locate: () => Promise<string>): Explorer {
  let located: Promise<string> | undefined;
  async function read(query: Record<string, string>): Promise<z.infer<typeof row> | undefined> {
    const api = await (located ??= locate());
    const url = new URL(api);
    for (const [key, value] of Object.entries({ module: "contract", ...query })) url.searchParams.set(key, value);
    const answer = await requestJson(url.href);
    const { data } = rows.safeParse(answer.json);
    if (data === undefined && !noRows.safeParse(answer.json).success) throw refusal(answer, createRedactor([api]));
    return data?.result[0];
  }
  return {
    name,
    async contract(address) {
      const found = await read({ action: "getsourcecode", address });
      // For a contract that is not verified, this is a sentence or is absent.
      const abi = parseJson(found?.ABI ?? "");
      if (found === undefined || !Array.isArray(abi)) return undefined;
      const implementations = found.ImplementationAddresses ?? [found.ImplementationAddress, found.Implementation];
      return { name: found.ContractName || undefined, abi, implementations: implementations.filter(isAddress) };
    },
    deploymentBlock: async (address) =>
      (await read({ action: "getcontractcreation", contractaddresses: address }))?.blockNumber,
  };
}
