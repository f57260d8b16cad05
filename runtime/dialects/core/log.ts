import { inspect } from "node:util";
import type { LogFields, Logger, LogLevel } from "../../model/logger.js";
import { isFields } from "../../model/values.js";
import type { LooseLogger as HandlerLogger } from "./types.js";

function toText(message: unknown): string {
  if (typeof message === "string") return message;
  return message instanceof Error ? String(message) : inspect(message, { depth: 4, breakLength: Infinity });
}

function toFields(details: unknown): LogFields | undefined {
  if (details === undefined) return undefined;
  if (details instanceof Error) return { error: details.stack ?? String(details) };
  return isFields(details) ? details : { details };
}

const adapted = new WeakMap<Logger, HandlerLogger>();

/** `context.log`, which takes any value where the engine's logger takes text and fields. */
export function handlerLogger(logger: Logger): HandlerLogger {
  const known = adapted.get(logger);
  if (known !== undefined) return known;
  // The default makes `length` 1. Curried ReScript would not call a function that declares more than it passes.
  const at =
    (level: LogLevel) =>
    (message: unknown, details: unknown = undefined) =>
      logger[level](toText(message), toFields(details));
  const log: HandlerLogger = {
    debug: at("debug"),
    info: at("info"),
    warn: at("warn"),
    error: at("error"),
    // ReScript passes the message first from v2 on.
    errorWithExn: (first, second) =>
      typeof first === "string" && typeof second !== "string" ? log.error(first, second) : log.error(second, first),
  };
  adapted.set(logger, log);
  return log;
}
