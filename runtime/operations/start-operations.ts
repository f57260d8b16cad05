import { createServer } from "node:http";
import { systemClock } from "../model/clock.js";
import { type Environment, readPort, readText } from "../model/environment.js";
import { messageOf } from "../model/errors.js";
import { isPortTaken, listen } from "../model/listen.js";
import type { Logger } from "../model/logger.js";
import type { ChainStatus } from "../model/status.js";
import type { Readings, Standby } from "./metrics.js";

export type Operations = { close(): void };

type Answer = { readonly status?: number; readonly contentType?: string; readonly text: string };

const DEFAULT_PORT = 9898;
const RETRY_MS = 250;

export function operationsAddress(env: Environment): { host: string; port: number; isChosen: boolean } {
  const port = readPort(env, "ENVIO_INDEXER_PORT", "METRICS_PORT", "HEATH_CHECK_PORT");
  const host = readText(env, "ENVIO_INDEXER_HOST") ?? "127.0.0.1";
  return { host, port: port ?? DEFAULT_PORT, isChosen: port !== undefined };
}

/**
 * Serves health, readiness and metrics. `read` gives undefined until indexing has begun. `waitsForPort` is for a process
 * that replaces another, which may have the port until it is stopped.
 */
export async function startOperations(
  env: Environment,
  logger: Logger,
  read: () => Readings | Standby | undefined,
  { waitsForPort = false } = {},
): Promise<Operations> {
  const server = createServer((request, response) => {
    answer(request.url?.split("?")[0] ?? "", read())
      .catch((error: unknown): Answer => ({ status: 500, text: messageOf(error) }))
      .then(({ status = 200, contentType = "text/plain; charset=utf-8", text }) => {
        response.writeHead(status, { "content-type": contentType, "x-content-type-options": "nosniff" }).end(text);
      });
  });
  const { host, port, isChosen } = operationsAddress(env);
  const closing = new AbortController();
  const close = (): void => server.close().closeAllConnections();

  async function open(): Promise<void> {
    const { origin } = await listen(server, {
      name: "The metrics server",
      host,
      port,
      hostVariable: "ENVIO_INDEXER_HOST",
      portVariable: "ENVIO_INDEXER_PORT",
    });
    if (closing.signal.aborted) close();
    else logger.info(`Metrics: ${origin}/metrics`);
  }

  async function openWhenFree(): Promise<void> {
    while (!server.listening) {
      await systemClock.sleep(RETRY_MS, closing.signal);
      await open().catch((error: unknown) => {
        if (!isPortTaken(error)) throw error;
      });
    }
  }

  function goWithout(error: unknown): void {
    if (!closing.signal.aborted) logger.warn(`Health and metrics are off. ${messageOf(error)}`);
  }

  await open().catch((error: unknown) => {
    if (waitsForPort && isPortTaken(error)) {
      logger.warn("The port of health and metrics is in use. This process serves them as soon as it is free.");
      openWhenFree().catch(goWithout);
    } else if (isChosen) throw error;
    // A second indexer on one machine should not fail over a port that nobody asked for.
    else goWithout(error);
  });
  return {
    close() {
      closing.abort();
      close();
    },
  };
}

async function answer(path: string, readings: Readings | Standby | undefined): Promise<Answer> {
  const starting = { status: 503, text: "Starting.\n" };
  switch (path) {
    case "/healthz":
      return { text: "OK\n" };
    case "/readyz":
      if (readings !== undefined && "writer" in readings) {
        return { status: readings.isReady ? 200 : 503, text: `Standing by for ${readings.writer}.\n` };
      }
      return readings === undefined || readings.status.chains.length === 0
        ? starting
        : readiness(readings.status.chains);
    case "/metrics":
      return readings === undefined ? starting : (await import("./metrics.js")).indexerMetrics(readings);
    case "/metrics/runtime":
      return (await import("./metrics.js")).runtimeMetrics();
    default:
      return { status: 404, text: "The routes are /healthz, /readyz, /metrics and /metrics/runtime.\n" };
  }
}

/** A stall does not take readiness away: the rows are still right, and a provider's outage is no reason to hide them. */
function readiness(chains: readonly ChainStatus[]): Answer {
  const lines = chains.map(({ chainId, isReady, progressBlock, waitingFor = "" }) =>
    `Chain ${chainId} is ${isReady ? "ready" : "not ready"}, at block ${progressBlock}. ${waitingFor}`.trim(),
  );
  return { status: chains.every((chain) => chain.isReady) ? 200 : 503, text: `${lines.join("\n")}\n` };
}
