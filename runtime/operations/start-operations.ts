import { createServer } from "node:http";
import { type Environment, readPort, readText } from "../model/environment.js";
import { messageOf } from "../model/errors.js";
import { listen } from "../model/listen.js";
import type { Logger } from "../model/logger.js";
import type { ChainStatus } from "../model/status.js";
import type { Readings, Standby } from "./metrics.js";

export type Operations = { close(): void };

type Answer = { readonly status?: number; readonly contentType?: string; readonly text: string };

const DEFAULT_PORT = 9898;

export function operationsAddress(env: Environment): { host: string; port: number; isChosen: boolean } {
  const port = readPort(env, "ENVIO_INDEXER_PORT", "METRICS_PORT", "HEATH_CHECK_PORT");
  const host = readText(env, "ENVIO_INDEXER_HOST") ?? "127.0.0.1";
  return { host, port: port ?? DEFAULT_PORT, isChosen: port !== undefined };
}

/** Serves health, readiness and metrics. `read` gives undefined until indexing has begun. */
export async function startOperations(
  env: Environment,
  logger: Logger,
  read: () => Readings | Standby | undefined,
): Promise<Operations> {
  const server = createServer((request, response) => {
    answer(request.url?.split("?")[0] ?? "", read())
      .catch((error: unknown): Answer => ({ status: 500, text: messageOf(error) }))
      .then(({ status = 200, contentType = "text/plain; charset=utf-8", text }) => {
        response.writeHead(status, { "content-type": contentType, "x-content-type-options": "nosniff" }).end(text);
      });
  });
  const { host, port, isChosen } = operationsAddress(env);
  try {
    const { origin } = await listen(server, {
      name: "The metrics server",
      host,
      port,
      hostVariable: "ENVIO_INDEXER_HOST",
      portVariable: "ENVIO_INDEXER_PORT",
    });
    logger.info(`Metrics: ${origin}/metrics`);
  } catch (error) {
    // A second indexer on one machine should not fail over a port that nobody asked for.
    if (isChosen) throw error;
    logger.warn(`Health and metrics are off. ${messageOf(error)}`);
  }
  return { close: () => server.close().closeAllConnections() };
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
