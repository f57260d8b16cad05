import { z } from "zod";
import { createRedactor } from "../../../runtime/sources/rpc/credentials.js";
import { isJsonObject } from "../../../runtime/sources/rpc/json.js";
import { blockNumber, type Explorer, isAddress, refusal } from "./explorer.js";
import { requestJson } from "./request-json.js";

const shape = z.object({
  match: z.string(),
  abi: z.array(z.unknown()).nullish(),
  compilation: z.object({ name: z.string().nullish() }).nullish(),
  deployment: z.object({ blockNumber }).nullish(),
  proxyResolution: z.object({ implementations: z.array(z.object({ address: z.unknown() })).nullish() }).nullish(),
});

/** Version 2 of its API. */
export function sourcify(chainId: number, server = "https://sourcify.dev/server"): Explorer {
  async function read(address: string, fields: string): Promise<z.infer<typeof shape> | undefined> {
    const url = new URL(server);
    url.pathname = `${url.pathname.replace(/\/$/, "")}/v2/contract/${chainId}/${address}`;
    url.searchParams.set("fields", fields);
    const answer = await requestJson(url.href);
    if (answer.status === 404 && isJsonObject(answer.json)) return undefined;
    const { data } = shape.safeParse(answer.json);
    if (data === undefined) throw refusal(answer, createRedactor([server]));
    return data;
  }
  return {
    name: "Sourcify",
    async contract(address) {
      const found = await read(address, "abi,compilation.name,proxyResolution");
      if (!found?.abi) return undefined;
      const implementations = (found.proxyResolution?.implementations ?? []).map((each) => each.address);
      const name = found.compilation?.name ?? undefined;
      return { name, abi: found.abi, implementations: implementations.filter(isAddress) };
    },
    deploymentBlock: async (address) => (await read(address, "deployment"))?.deployment?.blockNumber,
  };
}
