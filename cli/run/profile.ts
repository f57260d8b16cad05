import type { Wait } from "../../runtime/engine/counters.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Readings } from "../../runtime/operations/metrics.js";

type Part = { readonly name: string; readonly milliseconds: number; readonly note?: string; readonly advice: string };

const CHECK_EVERY_MS = 100;
/** A handler that only reads and writes memory takes microseconds. */
const WAITING_HANDLER_MS = 0.5;
const MIN_SHARE_FOR_ADVICE = 0.25;

const CACHE_ADVICE = " With --cache, the next re-index reads final blocks from this machine.";

const waits: Readonly<Record<Wait, Pick<Part, "name" | "advice">>> = {
  source: { name: "Waiting for the node", advice: "Use a nearer or faster provider, or on an EVM chain HyperSync." },
  load: {
    name: "Loading",
    advice: "Start reads that do not depend on each other together, with Promise.all: each round costs a query.",
  },
  write: {
    name: "Waiting for writes",
    advice: "Store fewer or smaller rows, turn raw_events off, or use a PostgreSQL server near the indexer.",
  },
  index: { name: "Building indexes", advice: "Remove each @index that no query needs." },
};

const count = (number: number): string => number.toLocaleString("en-US");
const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;

/** Logs the profile once: when every chain has reached its head, or else when the function returned is called. */
export function startProfile(read: () => Readings | undefined, logger: Logger, isCached: boolean): () => void {
  const began = performance.now();
  let isLogged = false;
  const timer = setInterval(() => {
    const chains = read()?.status.chains ?? [];
    if (chains.length > 0 && chains.every((chain) => chain.isReady)) end();
  }, CHECK_EVERY_MS);

  function end(): void {
    clearInterval(timer);
    const readings = read();
    if (isLogged || readings === undefined) return;
    isLogged = true;
    for (const line of describeProfile(readings, performance.now() - began, isCached)) logger.info(line);
  }
  return end;
}

export function describeProfile(
  readings: Pick<Readings, "counters" | "sources">,
  totalMs: number,
  isCached: boolean,
): string[] {
  const parts = [...waitParts(readings, isCached), ...handlerParts(readings)];
  const restMs = Math.max(0, totalMs - parts.reduce((sum, part) => sum + part.milliseconds, 0));
  const effects = effectParts(readings);
  const byTime = (list: Part[]): Part[] => list.toSorted((a, b) => b.milliseconds - a.milliseconds);
  const rest = { name: "Decoding, encoding and the rest", milliseconds: restMs, advice: "" };
  const width = Math.max(...[rest, ...parts, ...effects].map(({ name }) => name.length));
  const line = ({ name, milliseconds, note = "" }: Part): string => {
    const share = `${Math.round((100 * milliseconds) / totalMs)}%`;
    return `  ${name.padEnd(width)} ${seconds(milliseconds).padStart(9)} ${share.padStart(4)}  ${note}`.trimEnd();
  };
  const isLarge = ({ milliseconds }: Part): boolean => milliseconds >= MIN_SHARE_FOR_ADVICE * totalMs;
  // An effect's time shows up in loading and in handlers too, and it is then the cause.
  const large = byTime((effects.some(isLarge) ? effects : parts).filter(isLarge));
  return [
    `Profile of ${seconds(totalMs)}:`,
    ...[...byTime(parts), rest].map(line),
    ...(effects.length === 0 ? [] : ["Effects, which run during loading and handlers:", ...byTime(effects).map(line)]),
    ...large.map(({ name, advice }) => `${name}: ${advice}`),
  ];
}

function waitParts({ counters, sources }: Pick<Readings, "counters" | "sources">, isCached: boolean): Part[] {
  const calls = [...sources.values()].flatMap(({ requests }) => [...requests.values()]).reduce((a, b) => a + b, 0);
  return (Object.keys(waits) as Wait[]).map((wait) => ({
    name: waits[wait].name,
    advice: waits[wait].advice + (wait === "source" && !isCached ? CACHE_ADVICE : ""),
    milliseconds: counters.waitedMilliseconds[wait],
    note: wait === "source" ? `${count(calls)} calls` : undefined,
  }));
}

function handlerParts({ counters }: Pick<Readings, "counters">): Part[] {
  const handlers = [...counters.handlers];
  return [...new Set(handlers.map(([{ name }]) => name))].map((name) => {
    const runs = handlers.filter(([handler]) => handler.name === name).map(([, run]) => run);
    const calls = runs.reduce((sum, run) => sum + run.calls, 0);
    const milliseconds = runs.reduce((sum, run) => sum + run.milliseconds, 0);
    return {
      name: `Handler ${name}`,
      milliseconds,
      note: `${count(calls)} runs, ${count(Math.round((1000 * milliseconds) / calls))} µs each`,
      advice:
        milliseconds / calls >= WAITING_HANDLER_MS
          ? "If it waits, move its reads into a loader and its outside calls into effects, which run side by side."
          : "It is quick, but runs often. Only a filter that leaves events out, or less work in it, will help.",
    };
  });
}

function effectParts({ counters }: Pick<Readings, "counters">): Part[] {
  return counters.effects.map(({ name, chainId, calls, milliseconds, elapsedMilliseconds, queuedMilliseconds }) => ({
    name: `Effect ${name}${chainId === undefined ? "" : ` on chain ${chainId}`}`,
    milliseconds: elapsedMilliseconds,
    note: `${count(calls)} runs, ${count(Math.round(milliseconds / Math.max(1, calls)))} ms each`,
    advice:
      queuedMilliseconds > milliseconds
        ? "Its calls mostly wait for its rateLimit. Raise that, or set cache: true."
        : "Set cache: true, and call it from a loader or the preload pass, so that its calls overlap.",
  }));
}
