import type { IndexerStatus } from "../../../../model/status.js";

export const HISTORY_MS = 5 * 60_000;
/** Commits come in lumps, so a rate is the mean over this long. */
const WINDOW_MS = 10_000;

export type Sample = { readonly time: number; readonly status: IndexerStatus };
export type Point = { readonly time: number; readonly rate: number };
export type Measure = (status: IndexerStatus) => number;

export const totalEvents: Measure = ({ chains }) => chains.reduce((sum, chain) => sum + chain.eventsProcessed, 0);

export function addSample(samples: readonly Sample[], sample: Sample): readonly Sample[] {
  return [...samples.filter(({ time }) => time >= sample.time - HISTORY_MS - WINDOW_MS), sample];
}

/** Per second, at each sample but the first. A step back (a reorganisation, a fresh start) counts as no progress. */
export function ratesOf(samples: readonly Sample[], measure: Measure): readonly Point[] {
  const steps = samples.flatMap((sample, index) => {
    const last = samples[index - 1];
    if (last === undefined || sample.time <= last.time) return [];
    return [{ from: last.time, time: sample.time, gain: Math.max(0, measure(sample.status) - measure(last.status)) }];
  });
  return steps.map(({ from, time }) => {
    const recent = steps.filter((step) => step.time <= time && step.time > time - WINDOW_MS);
    const gain = recent.reduce((sum, step) => sum + step.gain, 0);
    return { time, rate: (gain * 1000) / (time - (recent[0]?.from ?? from)) };
  });
}

/** The smallest of 1, 2, 4, 6 and 8 times a power of ten that is not below the value, so that its half is round too. */
export function axisTop(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * ([1, 2, 4, 6, 8].find((step) => step * power >= value) ?? 10);
}
