import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf, SluiceError } from "../../../runtime/model/errors.js";
import { createRedactor, withBasicAuth } from "../../../runtime/sources/rpc/credentials.js";
import { parseJson } from "../../../runtime/sources/rpc/json.js";

const TIMEOUT_MS = 30_000;
const MAX_MEBIBYTES = 32;
const RETRY_WAITS_MS = [250, 1000, 2500];

/** `json` is undefined if the body is something else. */
export type Answer = { readonly status: number; readonly json: unknown };

/** Asks again while the server is busy or limits the rate. With a body it is a POST. Errors show only the URL's host. */
export async function requestJson(address: string, body?: object): Promise<Answer> {
  try {
    let answer = await requestOnce(address, body);
    for (const waitMs of RETRY_WAITS_MS) {
      if (!isBusy(answer)) break;
      await sleep(waitMs);
      answer = await requestOnce(address, body);
    }
    return answer;
  } catch (error) {
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    const reason = createRedactor([address])(codeOf(cause) ?? messageOf(cause));
    throw new SluiceError(`The request to ${new URL(address).host} failed: ${reason}`);
  }
}

/** Etherscan says so with status 200. */
function isBusy({ status, json }: Answer): boolean {
  const result = typeof json === "object" && json !== null && "result" in json ? json.result : undefined;
  return [429, 502, 503, 504].includes(status) || (typeof result === "string" && /rate limit/i.test(result));
}

async function requestOnce(address: string, body: object | undefined): Promise<Answer> {
  const { url, headers } = withBasicAuth(address, body && { "content-type": "application/json" });
  const response = await fetch(url, {
    method: body === undefined ? "GET" : "POST",
    headers: { accept: "application/json", ...headers },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_MEBIBYTES * 2 ** 20) throw new Error(`its answer is larger than ${MAX_MEBIBYTES} MiB.`);
    chunks.push(chunk);
  }
  return { status: response.status, json: parseJson(Buffer.concat(chunks).toString()) };
}
