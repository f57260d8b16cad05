import type { ApiError } from "../api-error.js";

/** Where the two GraphQL WebSocket protocols differ, as Hasura speaks them. */
export type SocketProtocol = {
  readonly name: string;
  readonly start: string;
  readonly stop: string;
  readonly result: string;
  readonly keepAlive: string;
  /** A client's mistake is answered with `connection_error`, where the newer protocol only closes the socket. */
  readonly explainsMistakes: boolean;
  readonly closeCodes: { readonly forbidden: number; readonly noInit: number };
  errorPayload(error: ApiError): unknown;
};

/** Of the npm package `graphql-ws`. */
const CURRENT: SocketProtocol = {
  name: "graphql-transport-ws",
  start: "subscribe",
  stop: "complete",
  result: "next",
  keepAlive: '{"type":"ping","payload":{"message":"keepalive"}}',
  explainsMistakes: false,
  closeCodes: { forbidden: 4403, noInit: 4408 },
  errorPayload: (error) => [error],
};

/** Of the npm package `subscriptions-transport-ws`. */
const OLDER: SocketProtocol = {
  name: "graphql-ws",
  start: "start",
  stop: "stop",
  result: "data",
  keepAlive: '{"type":"ka"}',
  explainsMistakes: true,
  closeCodes: { forbidden: 4400, noInit: 1011 },
  errorPayload: (error) => ({ errors: [error] }),
};

export function chooseProtocol(offered: ReadonlySet<string>): SocketProtocol {
  return offered.has(CURRENT.name) ? CURRENT : OLDER;
}
