import { type Client, createClient } from "graphql-ws/client";
import {
  isList,
  isObject,
  type Json,
  type JsonObject,
  parseJson,
  plainText,
  reviveExactly,
} from "../../../exact-json.js";

export type Headers = Readonly<Record<string, string>>;

/** Relative to `/console`, like every address in the page. */
const ENDPOINT = "v1/graphql";

export function endpointUrl(): string {
  return new URL(ENDPOINT, location.href).href;
}

export function secretHeaders(secret: string | undefined): Headers {
  return secret === undefined ? {} : { "x-hasura-admin-secret": secret };
}

/** The server's whole answer, errors included. */
export async function post(request: object, headers: Headers, signal?: AbortSignal): Promise<JsonObject> {
  const response = await fetch(ENDPOINT, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(request),
    signal,
  });
  const isJson = response.headers.get("content-type")?.includes("json");
  const answer = isJson ? parseJson(await response.text()) : undefined;
  if (!isObject(answer)) throw new Error(`The server answered with status ${response.status}.`);
  return answer;
}

/** The value of a query's one root field. An error in the answer is thrown. */
export async function queryRoot(query: string, secret: string | undefined, signal: AbortSignal): Promise<Json> {
  const { data, errors, error } = await post({ query }, secretHeaders(secret), signal);
  if (isObject(data)) return Object.values(data)[0] ?? null;
  const first = isList(errors) ? errors[0] : undefined;
  throw new Error(plainText((isObject(first) ? first.message : error) ?? "The server's answer has no data."));
}

/** It connects for the first subscription and disconnects after the last. */
export function socketClient(headers: Headers): Client {
  return createClient({
    url: endpointUrl().replace(/^http/, "ws"),
    connectionParams: { headers },
    retryAttempts: 0,
    jsonMessageReviver: reviveExactly,
  });
}
