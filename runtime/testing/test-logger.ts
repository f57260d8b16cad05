import { readText } from "../model/environment.js";
import { type Logger, type LogLevel, silentLogger } from "../model/logger.js";

const LEVELS: readonly LogLevel[] = ["debug", "info", "warn", "error"];

const OTHER_NAMES: Readonly<Record<string, number>> = { trace: 0, fatal: LEVELS.length, silent: LEVELS.length };

/** Logs to the console, where test runners collect output by test. `LOG_LEVEL` applies. */
export function testLogger(): Logger {
  const name = readText(process.env, "LOG_LEVEL")?.toLowerCase().replace(/^u/, "") ?? "info";
  const lowest = OTHER_NAMES[name] ?? LEVELS.findIndex((level) => level === name);
  const shown = LEVELS.slice(lowest < 0 ? 1 : lowest).map((level): [LogLevel, Logger[LogLevel]] => [
    level,
    (message, fields) => console[level]("%s", message, ...(fields === undefined ? [] : [fields])),
  ]);
  return { ...silentLogger, ...Object.fromEntries(shown) };
}
