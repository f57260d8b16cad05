import { once } from "node:events";
import type { Server } from "node:http";
import { codeOf, messageOf, SluiceError } from "./errors.js";

export type Listener = {
  /** For messages: "The GraphQL server". */
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly hostVariable: string;
  readonly portVariable: string;
};

export type Listening = {
  /** Where a client on this machine reaches the server: `http://127.0.0.1:8080`. */
  readonly origin: string;
  /** The IP address that it is bound to. */
  readonly address: string;
};

export const isPortTaken = (error: unknown): boolean =>
  error instanceof SluiceError && codeOf(error.cause) === "EADDRINUSE";

export async function listen(server: Server, listener: Listener): Promise<Listening> {
  const { name, host, port, hostVariable, portVariable } = listener;
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    if (codeOf(cause) === "EADDRINUSE") {
      throw new SluiceError(`Port ${port} is in use: stop what has it, or set ${portVariable} to another.`, { cause });
    }
    throw new SluiceError(`${name} cannot listen on ${host}, port ${port}: ${messageOf(cause)}.`, {
      hint: `Check ${hostVariable} and ${portVariable}.`,
      cause,
    });
  }
  const bound = server.address();
  if (bound === null || typeof bound === "string") throw new Error("The server has no TCP address.");
  const { address } = bound;
  const local = address === "0.0.0.0" || address === "::" ? "127.0.0.1" : address;
  return {
    origin: `http://${local.includes(":") ? `[${local}]` : local}:${bound.port}`,
    address,
  };
}
