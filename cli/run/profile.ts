import type { EffectCount, Wait } from "../../runtime/engine/counters.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Readings } from "../../runtime/operations/metrics.js";

type Part = { readonly name: string; readonly milliseconds: number; readonly note?: string; readonly advice: string };

const CHECK_EVERY_MS = 100;
/** A handler that only reads and writes memory takes microseconds. */
const WAITING_HANDLER_MS = 0.5;
const MIN_SHARE_FOR_ADVICE = 0.25;

/** Advice names no setting that is in effect already. */
export type Settings = { readonly isCached: boolean; readonly rawEvents: boolean };

function waits({ isCached, rawEvents }: Settings): Record<Wait, Pick<Part, "name" | "advice">> {
  const cache = isCached ? "" : " With --cache, the next re-index reads final blocks from this machine.";
  return {
    source: { name: "Waiting for the node", advice: `Use a nearer or faster provider, or on EVM HyperSync.${cache}` },
    load: {
      name: "Loading",
      advice: "Start reads that do not depend on each other together, with Promise.all: each round costs a query.",
    },
    write: {
      name: "Waiting for writes",
      advice: `${rawEvents ? "Turn raw_events off, store" : "Store"} fewer or smaller rows, or use a PostgreSQL server near the indexer.`,
    },
    index: { name: "Building indexes", advice: "Remove each @index that no query needs." },
  };
}

const count = (number: number): string => number.toLocaleString("en-US");
const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;

/** Logs the profile once: when every chain has reached its head, or else when the function returned is called. */
export function startProfile(read: () => Readings | undefined, logger: Logger, settings: Settings): () => void {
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
    for (const line of describeProfile(readings, performance.now() - began, settings)) logger.info(line);
  }
  return end;
}

export function describeProfile(
  readings: Pick<Readings, "counters" | "sources">,
  totalMs: number,
  settings: Settings,
): string[] {
  const parts = [...waitParts(readings, settings), ...handlerParts(readings)];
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

function waitParts({ counters, sources }: Pick<Readings, "counters" | "sources">, settings: Settings): Part[] {
  const calls = [...sources.values()].flatMap(({ requests }) => [...requests.values()]).reduce((a, b) => a + b, 0);
  const parts = waits(settings);
  return (Object.keys(parts) as Wait[]).map((wait) => ({
    ...parts[wait],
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
  return counters.effects.map((effect) => ({
    name: `Effect ${effect.name}${effect.chainId === undefined ? "" : ` on chain ${effect.chainId}`}`,
    milliseconds: effect.elapsedMilliseconds,
    note: `${count(effect.calls)} runs, ${count(Math.round(effect.milliseconds / Math.max(1, effect.calls)))} ms each`,
    advice: effectAdvice(effect),
  }));
}

function effectAdvice({ milliseconds, elapsedMilliseconds, queuedMilliseconds, stored }: EffectCount): string {
  const cache = stored > 0 ? "" : " An effect of your own keeps its results with cache: true.";
  if (queuedMilliseconds > milliseconds) return `Its calls mostly wait for its rateLimit. Raise that.${cache}`;
  return milliseconds > 2 * elapsedMilliseconds
    ? `Its calls overlap already, so it needs a faster service.${cache}`
    : `Call it from a loader or the preload pass, so that its calls overlap.${cache}`;
}
