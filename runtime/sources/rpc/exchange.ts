import type { Clock } from "../../model/clock.js";
import { codeOf, messageOf } from "../../model/errors.js";
import { RpcFailure } from "./failure.js";
import { withScope } from "./timing.js";
import type { HttpReply, HttpRequest, Transport } from "./transport.js";

export type ExchangeOptions = {
  readonly clock: Clock;
  readonly transport: Transport;
  readonly redact: (text: string) => string;
  readonly timeoutMs: number;
};

const NETWORK_ERRORS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "connection refused",
  ECONNRESET: "connection dropped",
  UND_ERR_SOCKET: "connection dropped",
  UND_ERR_CONNECT_TIMEOUT: "no answer to the connection",
  ENOTFOUND: "no such host",
  EAI_AGAIN: "its name could not be looked up",
};

/** One HTTP request, with a deadline on all of it. Rejects only when the signal aborts. */
export function exchange(
  request: HttpRequest,
  { clock, transport, redact, timeoutMs }: ExchangeOptions,
  signal: AbortSignal,
): Promise<HttpReply | RpcFailure> {
  return withScope([signal], async (scope, abort) => {
    clock.sleep(timeoutMs, scope).then(abort, () => {});
    try {
      return await transport.post(request, scope);
    } catch (error) {
      signal.throwIfAborted();
      if (scope.aborted) return new RpcFailure("timeout", `did not answer within ${timeoutMs / 1000} s`);
      const cause = NETWORK_ERRORS[codeOf(error) ?? ""] ?? redact(messageOf(error)).trim();
      return new RpcFailure("unavailable", `cannot be reached (${cause})`);
    }
  });
}
