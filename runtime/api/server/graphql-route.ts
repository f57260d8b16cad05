import type { IncomingMessage } from "node:http";
import { ApiError, errorResponse } from "../api-error.js";
import { parseJson } from "../graphql/request-json.js";
import { type GraphqlRequest, readRequest } from "../graphql/request.js";
import { MAX_RESPONSE_BYTES, pastLimit, responseTooLarge } from "../limits.js";
import { responseOf, type Service, toApiError } from "./service.js";

export type Answer = { readonly status: number; readonly body: string };

/** Answers `POST /v1/graphql`. As with Hasura, an error has the status 200. */
export async function answerGraphql(service: Service, request: IncomingMessage): Promise<Answer> {
  const { limits } = service;
  const text = await readBody(request, limits.bodyBytes);
  if (text === undefined) {
    return {
      status: 413,
      body: errorResponse(pastLimit("bodyBytes", `the body is larger than ${limits.bodyBytes} bytes`)),
    };
  }
  try {
    const role = service.roles.of(request.headers);
    const body = parseJson(text);
    if (!Array.isArray(body)) return { status: 200, body: await answerOne(service, role, readRequest(body)) };
    if (body.length > limits.batch) throw pastLimit("batch", `the batch has more than ${limits.batch} requests`);
    const answers: string[] = [];
    let length = 0;
    // One at a time, so that a batch takes no more connections than a single request.
    for (const one of body.map(readRequest)) {
      if (request.socket.destroyed) break;
      const answer = await answerOne(service, role, one);
      length += answer.length;
      if (length > MAX_RESPONSE_BYTES) throw responseTooLarge();
      answers.push(answer);
    }
    return { status: 200, body: `[${answers.join(",")}]` };
  } catch (error) {
    return { status: 200, body: errorResponse(toApiError(error, service.logger)) };
  }
}

async function answerOne(service: Service, role: string, request: GraphqlRequest): Promise<string> {
  try {
    const plan = service.plan(role, request);
    if (plan.kind === "query") return responseOf(await service.answer(role, request, plan));
    throw new ApiError("unexpected-payload", "subscriptions are not supported over HTTP, use websockets instead");
  } catch (error) {
    return errorResponse(toApiError(error, service.logger));
  }
}

/** Undefined as soon as it is known to be too long. The rest is then dropped as it arrives. */
function readBody(request: IncomingMessage, maxBytes: number): Promise<string | undefined> {
  if (Number(request.headers["content-length"]) > maxBytes) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    request.on("data", (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > maxBytes) resolve(undefined);
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(Buffer.concat(chunks).toString()));
    request.on("error", reject);
  });
}
