import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import type { Json, RpcCall } from "../../runtime/sources/evm/fake-node.fixture.js";

/** A node behind a provider on loopback, which lacks some methods and drops every seventh request that has an `eth_call`. */
export async function startProvider(nodeUrl: string, lacks: RegExp) {
  const calls: RpcCall[] = [];
  let readings = 0;
  let gate: { reached: () => void; opened: Promise<void> } | undefined;

  const server = createServer(async (request, response) => {
    try {
      const body = await json(request);
      const asked = [body].flat() as RpcCall[];
      calls.push(...asked);
      if (asked.some(({ method }) => method === "eth_call")) {
        gate?.reached();
        await gate?.opened;
        if (readings++ % 7 === 0) return void response.destroy();
      }
      const hide = (call: Json) => (lacks.test(call.method) ? { ...call, method: "no_such" } : call);
      const passed = JSON.stringify(Array.isArray(body) ? body.map(hide) : hide(body));
      const headers = { "content-type": "application/json" };
      response.end(await (await fetch(nodeUrl, { method: "POST", headers, body: passed })).text());
    } catch {
      response.destroy();
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,
    /** Holds back every `eth_call` from now until `open`. */
    hold() {
      let open = (): void => {};
      const opened = new Promise<void>((resolve) => (open = resolve));
      const reached = new Promise<void>((resolve) => (gate = { reached: resolve, opened }));
      return { reached, open };
    },
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}
