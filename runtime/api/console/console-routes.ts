import { randomBytes } from "node:crypto";
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { messageOf } from "../../model/errors.js";
import type { IndexerStatus } from "../../model/status.js";
import { readAsset } from "./console-assets.js";
import { type OutlinedDeployment, outlineProject } from "./outline-project.js";

export type ConsoleContext = {
  readonly projectName: string;
  /** What the API serves right now. It is asked on every request, so the page follows a change of schema. */
  readonly deployment: () => OutlinedDeployment;
  /** The row limit of the role `public`, if it has one: pages must not be longer. */
  readonly publicRowLimit?: number | undefined;
  readonly status: () => IndexerStatus | Promise<IndexerStatus>;
  /** Whether a request with this `x-hasura-admin-secret`, or with none, has the role `admin`. */
  readonly isAdmin: (secret: string | undefined) => boolean;
};

type Answer = { readonly status: number; readonly headers: OutgoingHttpHeaders; readonly body: string | Buffer };

const ASSETS = "/console/assets/";

/** Answers `/console` and everything below it. The listener returns false for any other path. */
export function consoleRoutes(
  context: ConsoleContext,
): (request: IncomingMessage, response: ServerResponse) => boolean {
  return (request, response) => {
    const [path = ""] = (request.url ?? "").split("?", 1);
    if (path !== "/console" && !path.startsWith("/console/")) return false;
    void route(context, request, path)
      .catch(() => failure(500, "unexpected", "the console could not answer"))
      .then(({ status, headers, body }) => {
        response.writeHead(status, {
          "cache-control": "no-store",
          "content-length": Buffer.byteLength(body),
          "referrer-policy": "no-referrer",
          "x-content-type-options": "nosniff",
          ...headers,
        });
        response.end(body);
      });
    return true;
  };
}

async function route(context: ConsoleContext, request: IncomingMessage, path: string): Promise<Answer> {
  if (request.method !== "GET" && request.method !== "HEAD") return notFound();
  if (path === "/console") return page(request);
  // The page's addresses are relative, so that it works behind a proxy that adds a prefix.
  if (path === "/console/") {
    return { status: 302, headers: { location: `../console${request.url?.slice(path.length) ?? ""}` }, body: "" };
  }
  if (path === "/console/project")
    return json(200, outlineProject(context.projectName, context.deployment(), context.publicRowLimit));
  if (path === "/console/status") return status(context, request);
  if (path.startsWith(ASSETS) && !path.endsWith(".html")) return asset(path.slice(ASSETS.length));
  return notFound();
}

async function page(request: IncomingMessage): Promise<Answer> {
  const file = await readAsset("index.html");
  if (file === undefined) return failure(500, "unexpected", "the console is not built: run `npm run build` in Sluice");
  // GraphiQL's dialogs add a style element.
  const nonce = randomBytes(16).toString("base64");
  // Older Safari does not count a WebSocket as 'self'.
  const host = request.headers.host ?? "";
  const sockets = /^[\w.-]+(:\d+)?$/.test(host) ? ` ws://${host} wss://${host}` : "";
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "font-src 'self'",
    `connect-src 'self'${sockets}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    status: 200,
    headers: { "content-type": file.contentType, "content-security-policy": policy.join("; ") },
    body: file.body.toString().replace("%NONCE%", nonce),
  };
}

async function status(context: ConsoleContext, request: IncomingMessage): Promise<Answer> {
  const secret = request.headers["x-hasura-admin-secret"];
  if (!context.isAdmin(typeof secret === "string" ? secret : undefined)) {
    return failure(401, "access-denied", "restricted access : admin only");
  }
  try {
    return json(200, await context.status());
  } catch (error) {
    return failure(503, "unexpected", messageOf(error));
  }
}

async function asset(name: string): Promise<Answer> {
  const file = await readAsset(name);
  if (file === undefined) return notFound();
  // All but the licence notices have a hash of their content in their name.
  const caching = name.endsWith(".txt") ? "no-cache" : "public, max-age=31536000, immutable";
  return { status: 200, headers: { "content-type": file.contentType, "cache-control": caching }, body: file.body };
}

function json(status: number, value: unknown): Answer {
  return { status, headers: { "content-type": "application/json; charset=utf-8" }, body: JSON.stringify(value) };
}

function failure(status: number, code: string, error: string): Answer {
  return json(status, { error, path: "$", code });
}

function notFound(): Answer {
  return failure(404, "not-found", "resource does not exist");
}
