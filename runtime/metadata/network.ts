import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { connect, isIP, type LookupFunction, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { Agent } from "undici";
import type { Destination } from "./addresses.js";

export type Target = {
  readonly hostname: string;
  /** Only these may be connected to. */
  readonly addresses: readonly string[];
  readonly port: number;
  readonly isSecure: boolean;
};

/** The only two ways out of this process, passed in so that tests stay on their own servers. */
export type Network = {
  resolve(hostname: string): Promise<string[]>;
  dial(target: Target, signal: AbortSignal): Promise<Socket>;
};

export const systemNetwork: Network = {
  resolve: async (hostname) => (await lookup(hostname, { all: true })).map(({ address }) => address),

  async dial({ hostname, addresses, port, isSecure }, signal) {
    const found = addresses.map((address) => ({ address, family: isIP(address) }));
    // A second answer of the name's server could differ from the one that was checked.
    const pinned: LookupFunction = (_name, _options, done) => process.nextTick(done, null, found);
    const options = { host: hostname, port, lookup: pinned, autoSelectFamily: true };
    const servername = isIP(hostname) === 0 ? hostname : undefined;
    const socket = isSecure ? connectTls({ ...options, servername }) : connect(options);
    try {
      await once(socket, isSecure ? "secureConnect" : "connect", { signal });
    } catch (error) {
      socket.on("error", () => {}).destroy();
      throw error;
    }
    return socket.setNoDelay();
  },
};

export class RefusedAddress extends Error {}

/** The check is made on the very addresses that a socket is opened to, so no spelling of a host can get round it. */
export function createAgent(network: Network, mayReach: (to: Destination) => boolean, timeoutMs: number): Agent {
  async function open(hostname: string, port: number, isSecure: boolean): Promise<Socket> {
    const signal = AbortSignal.timeout(timeoutMs);
    const addresses = isIP(hostname) === 0 ? await network.resolve(hostname) : [hostname];
    const refused = addresses.find((address) => !mayReach({ hostname, address, port }));
    if (refused !== undefined) throw new RefusedAddress(refused);
    return network.dial({ hostname, addresses, port, isSecure }, signal);
  }

  return new Agent({
    // The caller's deadline covers the whole request, so undici's own are off.
    headersTimeout: 0,
    bodyTimeout: 0,
    connect({ hostname, port, protocol }, done) {
      const isSecure = protocol === "https:";
      open(hostname.replace(/^\[|\]$/g, ""), Number(port || (isSecure ? 443 : 80)), isSecure).then(
        (socket) => done(null, socket),
        (error: Error) => done(error, null),
      );
    },
  });
}
