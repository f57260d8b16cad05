import type { Measured } from "./pace-meter.js";

/** Not `toLocaleString`, whose first call holds up the start by loading its locale data. */
const count = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");

/** Block, share done, events, their rate and the time left. */
export function progressParts(chain: Measured): string[] {
  const { progressBlock, targetBlock, share, eventsProcessed, eventsPerSecond } = chain;
  if (targetBlock === undefined) return ["connecting"];
  return [
    `block ${count(Math.max(0, progressBlock))} of ${count(targetBlock)}`,
    `${Math.floor(share * 1000) / 10}%`,
    `${count(eventsProcessed)} ${eventsProcessed === 1 ? "event" : "events"}`,
    `${count(eventsPerSecond)} events/s`,
    outlook(chain),
  ];
}

export function isCaughtUp({ isReady, share, secondsLeft = Infinity, bufferBlock, targetBlock }: Measured): boolean {
  return isReady && (share === 1 || secondsLeft < 2 || bufferBlock === targetBlock);
}

function outlook(chain: Measured): string {
  if (chain.progressBlock >= (chain.endBlock ?? Infinity)) return "done";
  if (chain.waitingFor !== undefined) return "stalled";
  if (isCaughtUp(chain)) return "following the head";
  return chain.secondsLeft === undefined ? "time left unknown" : `${duration(chain.secondsLeft)} left`;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86_400)} days`;
}
