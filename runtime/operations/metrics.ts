import { collectDefaultMetrics, Counter, Gauge, Registry } from "prom-client";
import type { Counters, EffectCount } from "../engine/counters.js";
import { packageVersion } from "../model/package-version.js";
import type { ChainStatus, IndexerStatus } from "../model/status.js";
import type { SourceStatus } from "../sources/source.js";

export type Readings = {
  readonly status: IndexerStatus;
  readonly counters: Counters;
  /** By chain id. */
  readonly sources: ReadonlyMap<number, SourceStatus>;
};

/** A process that waits for another's lease. It has no chains of its own, so no sum counts one twice. */
export type Standby = {
  /** Who holds the lease. */
  readonly writer: string;
  /** Every chain in the database has reached its head or end block. */
  readonly isReady: boolean;
};

type Sample = readonly [labels: Record<string, string | number>, value: number];

type Metric = {
  readonly type: typeof Gauge | typeof Counter;
  readonly help: string;
  readonly samples: (readings: Readings) => Sample[];
};

function perChain(help: string, read: (chain: ChainStatus) => number | boolean | undefined): Metric {
  const samples = ({ status }: Readings): Sample[] =>
    status.chains.flatMap((chain) =>
      read(chain) === undefined ? [] : [[{ chainId: chain.chainId }, Number(read(chain))]],
    );
  return { type: Gauge, help, samples };
}

function perHandler(help: string, read: (count: { calls: number; milliseconds: number }) => number): Metric {
  const samples = ({ counters }: Readings): Sample[] =>
    [...counters.handlers].map(([{ subscription }, count]) => [
      { contract: subscription.contract, event: subscription.trigger.name },
      read(count),
    ]);
  return { type: Counter, help, samples };
}

function perEffect(type: Metric["type"], help: string, read: (count: EffectCount) => number): Metric {
  const samples = ({ counters }: Readings): Sample[] =>
    counters.effects.map((count) => [{ effect: count.name, scope: count.chainId ?? "crossChain" }, read(count)]);
  return { type, help, samples };
}

const metrics: Readonly<Record<string, Metric>> = {
  envio_progress_block: perChain("The last block whose rows are committed.", (chain) => chain.progressBlock),
  envio_progress_events: perChain("Events whose rows are committed.", (chain) => chain.eventsProcessed),
  envio_progress_ready: perChain("1 once the chain has reached its head or end block.", (chain) => chain.isReady),
  envio_progress_latency: perChain(
    "Milliseconds from the last block's timestamp to its commit.",
    (chain) => chain.latencyMs,
  ),
  envio_indexing_known_height: perChain("The node's head.", (chain) => chain.sourceBlock),
  envio_indexing_end_block: perChain("The end block, where the chain has one.", (chain) => chain.endBlock),
  envio_indexing_buffer_block: perChain("The last block that has been fetched.", (chain) => chain.bufferBlock),
  envio_indexing_addresses: perChain("Addresses indexed, registered ones included.", (chain) => chain.addresses),
  sluice_chain_stalled: perChain("1 while the chain waits for something.", (chain) => chain.waitingFor !== undefined),
  envio_processing_handler_total: perHandler("Runs of a handler.", (count) => count.calls),
  envio_processing_handler_seconds: perHandler("Time spent in a handler.", (count) => count.milliseconds / 1000),
  envio_effect_call_total: perEffect(Counter, "Runs of an effect.", (count) => count.calls),
  envio_effect_call_seconds: perEffect(
    Counter,
    "Time in which the effect was running.",
    (count) => count.elapsedMilliseconds / 1000,
  ),
  envio_effect_call_seconds_total: perEffect(
    Counter,
    "The time of its runs, added up.",
    (count) => count.milliseconds / 1000,
  ),
  envio_effect_active_calls: perEffect(Gauge, "Runs under way.", (count) => count.active),
  envio_effect_queue: perEffect(Gauge, "Calls that wait for the rate limit.", (count) => count.queued),
  envio_effect_queue_wait_seconds: perEffect(
    Counter,
    "Time that calls have waited, added up.",
    (count) => count.queuedMilliseconds / 1000,
  ),
  envio_effect_cache: perEffect(Gauge, "Stored results.", (count) => count.stored),
  envio_effect_cache_invalidations: perEffect(
    Counter,
    "Stored results that no longer fitted the schema.",
    (count) => count.invalidations,
  ),
  envio_source_request_total: {
    type: Counter,
    help: "Calls made to the chain's nodes.",
    samples: ({ sources }) =>
      [...sources].flatMap(([chainId, { requests }]) =>
        [...requests].map(([method, n]): Sample => [{ chainId, method }, n]),
      ),
  },
  sluice_undecodable_total: {
    type: Counter,
    help: "Events skipped because their data does not fit the ABI.",
    samples: ({ sources }) => [...sources].map(([chainId, { undecodable }]) => [{ chainId }, undecodable]),
  },
  envio_reorg_detected_total: {
    type: Counter,
    help: "Forks that have been noticed.",
    samples: ({ status, counters }) =>
      status.chains.map(({ chainId }) => [{ chainId }, counters.reorgs.get(chainId) ?? 0]),
  },
  envio_rollback_total: {
    type: Counter,
    help: "Times that handled events were undone.",
    samples: ({ counters }) => [[{}, counters.rollbacks]],
  },
};

export type Page = { readonly contentType: string; readonly text: string };

/** The engine keeps plain numbers, and they become metrics only when somebody asks. */
export async function indexerMetrics(readings: Readings | Standby): Promise<Page> {
  const registry = new Registry();
  const add = (name: string, { type, help }: Omit<Metric, "samples">, samples: Sample[]): void => {
    const metric = new type({ name, help, labelNames: Object.keys(samples[0]?.[0] ?? {}), registers: [registry] });
    for (const [labels, value] of samples) metric.inc(labels, value);
  };
  const isStandby = "writer" in readings;
  add("envio_info", { type: Gauge, help: "The version of Sluice." }, [[{ version: packageVersion() }, 1]]);
  add("sluice_standby", { type: Gauge, help: "1 while another process holds the lease." }, [[{}, Number(isStandby)]]);
  if (!isStandby) for (const [name, metric] of Object.entries(metrics)) add(name, metric, metric.samples(readings));
  return { contentType: registry.contentType, text: await registry.metrics() };
}

let runtime: Registry | undefined;

/** Node.js's own: memory, CPU, garbage collection and the event loop. */
export async function runtimeMetrics(): Promise<Page> {
  if (runtime === undefined) collectDefaultMetrics({ register: (runtime = new Registry()) });
  return { contentType: runtime.contentType, text: await runtime.metrics() };
}
