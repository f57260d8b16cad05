import { ApiError } from "../api-error.js";
import { type Json, jsonKind } from "./request-json.js";

/** The body of a POST, or the payload of a WebSocket message. */
export type GraphqlRequest = {
  readonly query: string;
  readonly operationName: string | undefined;
  readonly variables: Map<string, Json>;
};

const REQUEST_TYPE = "Hasura.GraphQL.Transport.HTTP.Protocol.GQLReq(GQLReq)";

export function readRequest(body: Json): GraphqlRequest {
  if (!(body instanceof Map)) throw mismatch(REQUEST_TYPE, "Object", body, "$");
  const query = body.get("query");
  const extensions = body.get("extensions");
  if (extensions instanceof Map && extensions.has("persistedQuery")) {
    // Apollo Client sends the hash alone at first, and the whole query once it reads this message.
    if (query === undefined) throw new ApiError("not-supported", "PersistedQueryNotSupported");
    throw new ApiError("not-supported", "Automatic Persisted Queries is not enabled");
  }
  if (query === undefined) throw new ApiError("parse-failed", `parsing ${REQUEST_TYPE} failed, key "query" not found`);
  if (typeof query !== "string") throw mismatch("Text", "String", query, "$.query");
  const operationName = body.get("operationName") ?? undefined;
  if (operationName !== undefined && typeof operationName !== "string") {
    throw mismatch("Name", "String", operationName, "$.operationName");
  }
  const variables = body.get("variables") ?? new Map<string, Json>();
  if (!(variables instanceof Map)) throw mismatch("HashMap", "Object", variables, "$.variables");
  return { query, operationName, variables };
}

function mismatch(type: string, expected: string, found: Json, path: string): ApiError {
  const message = `parsing ${type} failed, expected ${expected}, but encountered ${jsonKind(found)}`;
  return new ApiError("parse-failed", message, path);
}
