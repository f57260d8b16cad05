import { messageOf } from "../../model/errors.js";
import type { SourceTools } from "../source.js";
import { withBasicAuth } from "./credentials.js";
import type { Endpoint } from "./endpoint.js";
import { isJsonObject, parseJson } from "./json.js";
import { type Call, encodeCalls } from "./reply.js";
import { backoffMs, withScope } from "./timing.js";
import type { Transport } from "./transport.js";

export type SubscribeOptions = SourceTools & {
  readonly transport: Transport;
  readonly call: Call;
  readonly onNotice: () => void;
};

const RECONNECT_MS = 500;
/** A socket can die without closing, so one that has been silent this long is replaced. */
const MAX_SILENCE_MS = 120_000;

/** Keeps a subscription open on the endpoint's WebSocket, if it has one, until the signal aborts. Never rejects. */
export async function subscribe(endpoint: Endpoint, options: SubscribeOptions, signal: AbortSignal): Promise<void> {
  const { clock, logger, transport, call, onNotice } = options;
  const { ws, headers } = endpoint.settings;
  if (ws === undefined) return;
  let failures = 0;
  while (!signal.aborted) {
    try {
      await withScope([signal], (scope, abort) => {
        let heardAt = clock.now();
        const onMessage = (text: string): void => {
          const message = parseJson(text);
          if (!isJsonObject(message) || message.params === undefined) return;
          heardAt = clock.now();
          failures = 0;
          onNotice();
        };
        const watch = async (): Promise<void> => {
          while (clock.now() - heardAt < MAX_SILENCE_MS) await clock.sleep(MAX_SILENCE_MS / 4, scope);
        };
        watch().then(abort, () => {});
        return transport.listen({ ...withBasicAuth(ws, headers), message: encodeCalls([call]), onMessage }, scope);
      });
    } catch (error) {
      if (signal.aborted) return;
      const cause = endpoint.redact(messageOf(error));
      logger[failures === 2 ? "warn" : "debug"](`The WebSocket of ${new URL(ws).host} failed (${cause}); polling.`);
    }
    await clock.sleep(backoffMs(clock, ++failures, RECONNECT_MS), signal).catch(() => {});
  }
}
