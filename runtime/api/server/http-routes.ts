import { randomUUID } from "node:crypto";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { ApiError, errorResponse } from "../api-error.js";
import type { Sql } from "../planner.js";
import { type Answer, answerGraphql } from "./graphql-route.js";
import type { Service } from "./service.js";

/** True if it answered. */
export type Routes = (request: IncomingMessage, response: ServerResponse) => boolean;

export const GRAPHQL_PATH = "/v1/graphql";

/** The release whose API this is. Tools read it to choose the features that they use. */
const VERSION = JSON.stringify({ server_type: "ce", version: "v2.43.0" });
const NOT_FOUND = JSON.stringify({ error: "resource does not exist", path: "$", code: "not-found" });
const NO_GET = errorResponse(new ApiError("not-supported", "PersistedQueryNotSupported"));
const HEALTH: Sql = { text: "select '', null", values: [] };

export function pathOf({ url = "" }: IncomingMessage): string {
  const [path = ""] = url.split("?", 1);
  return path.length > 1 && path.endsWith("/") ? path.slice(0, -1) : path;
}

export function httpRoutes(service: Service, consolePages: Routes | undefined): RequestListener {
  return (request, response) => {
    // The console's routes are for its own origin only.
    if (consolePages?.(request, response)) return;
    allowOrigin(request, response);
    const path = pathOf(request);
    const send = ({ status, body }: Answer, type = "application/json"): void => {
      response.writeHead(status, {
        "content-type": `${type}; charset=utf-8`,
        "content-length": Buffer.byteLength(body),
      });
      response.end(body);
    };

    if (request.method === "POST" && path === GRAPHQL_PATH) {
      response.setHeader("x-request-id", request.headers["x-request-id"] ?? randomUUID());
      // It rejects only if the client has gone.
      answerGraphql(service, request).then(send, () => response.destroy());
    } else if (request.method === "OPTIONS") {
      answerPreflight(request, response);
    } else if (request.method !== "GET" && request.method !== "HEAD") {
      send({ status: 404, body: NOT_FOUND });
    } else if (path === "/healthz") {
      void service.executor.attempt(HEALTH).then((outcome) => {
        send(outcome instanceof ApiError ? { status: 500, body: "ERROR" } : { status: 200, body: "OK" }, "text/plain");
      });
    } else if (path === "/" && consolePages) {
      response.writeHead(302, { location: "console" }).end();
    } else if (path === "/v1/version") {
      send({ status: 200, body: VERSION });
    } else {
      send(path === GRAPHQL_PATH ? { status: 200, body: NO_GET } : { status: 404, body: NOT_FOUND });
    }
  };
}

/** Any origin may read. No cookie grants anything here, so a page gets only what its own headers prove. */
function allowOrigin({ headers: { origin } }: IncomingMessage, response: ServerResponse): void {
  if (origin === undefined) return;
  response.setHeader("access-control-allow-origin", origin);
  response.setHeader("access-control-allow-credentials", "true");
  response.setHeader("access-control-allow-methods", "GET,POST,OPTIONS");
  response.setHeader("vary", "origin");
}

function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    "access-control-allow-headers": headers["access-control-request-headers"] ?? "",
    "access-control-max-age": "1728000",
  });
  response.end();
}
