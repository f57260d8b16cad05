import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export type Listed = { name: string; abi: readonly unknown[]; block?: number; implementations?: string[] };

export const ETHERSCAN_KEY = "SECRETKEY123";

/** Sourcify, Etherscan and Blockscout on one loopback port, as their documentation describes them. */
export async function startExplorers(chainId: number, contracts: Record<string, Listed>) {
  const find = (address: string | null) =>
    Object.entries(contracts).find(([each]) => each.toLowerCase() === address?.toLowerCase())?.[1];
  const ok = (result: unknown) => [200, { status: "1", message: "OK", result }] as const;
  const notOk = (result: unknown, message = "NOTOK") => [200, { status: "0", message, result }] as const;
  let limited = 0;

  function sourcify({ pathname, searchParams }: URL) {
    const [, chain, address] = /^\/sourcify\/v2\/contract\/(\d+)\/(\w+)$/.exec(pathname) ?? [];
    const found = Number(chain) === chainId ? find(address!) : undefined;
    if (found === undefined) return [404, { match: null, chainId: chain, address }] as const;
    const implementations = (found.implementations ?? []).map((each) => ({ address: each }));
    const all: Record<string, unknown> = {
      abi: found.abi,
      compilation: { name: found.name },
      deployment: { blockNumber: found.block?.toString() ?? null },
      proxyResolution: { isProxy: implementations.length > 0, implementations },
    };
    const fields = (searchParams.get("fields") ?? "").split(",").map((field) => field.split(".")[0]!);
    return [200, { match: "match", ...Object.fromEntries(fields.map((field) => [field, all[field]])) }] as const;
  }

  function contractModule(query: URLSearchParams, isEtherscan: boolean) {
    if (query.get("module") !== "contract") return notOk("Error! Missing Or invalid Module name");
    if (query.get("action") === "getcontractcreation") {
      const block = find(query.get("contractaddresses"))?.block;
      if (block !== undefined) return ok([{ blockNumber: String(block) }]);
      return isEtherscan ? notOk(null, "No data found") : ok([]);
    }
    if (query.get("action") !== "getsourcecode") return notOk("Error! Missing Or invalid Action name");
    const found = find(query.get("address"));
    if (found === undefined) return ok([isEtherscan ? { ABI: "Contract source code not verified" } : {}]);
    const [first] = found.implementations ?? [];
    const proxy = isEtherscan
      ? { Proxy: first ? "1" : "0", Implementation: first ?? "" }
      : {
          IsProxy: String(Boolean(first)),
          ImplementationAddress: first,
          ImplementationAddresses: found.implementations,
        };
    return ok([{ ABI: JSON.stringify(found.abi), ContractName: found.name, ...proxy }]);
  }

  function answer(address: URL): readonly [number, unknown] {
    const { pathname, searchParams: query } = address;
    if (pathname.startsWith("/sourcify/")) return sourcify(address);
    if (pathname === `/chains/${chainId}`) return [200, { explorers: [{ url: `${url}/blockscout/` }] }];
    if (pathname === "/blockscout/api") return contractModule(query, false);
    if (pathname !== "/etherscan/v2/api") return [404, undefined];
    if (query.get("apikey") !== ETHERSCAN_KEY) return notOk(`Invalid API Key ${query.get("apikey")}`);
    if (query.get("chainid") !== String(chainId)) return notOk("Missing or unsupported chainid parameter");
    return limited-- > 0 ? notOk("Max calls per sec rate limit reached (3/sec)") : contractModule(query, true);
  }

  const server = createServer((request, response) => {
    const [status, body] = answer(new URL(request.url!, url));
    response.writeHead(status, { connection: "close" }).end(JSON.stringify(body) ?? "<html>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, limitNext: (count: number) => void (limited = count), stop: () => void server.close() };
}
