import { inspect } from "node:util";
import colors from "picocolors";
import pino from "pino";
import { type Environment, readText, readVariable } from "../../runtime/model/environment.js";
import { SluiceError } from "../../runtime/model/errors.js";
import type { LogFields, Logger, LogLevel } from "../../runtime/model/logger.js";
import { asText } from "../as-text.js";

type Sink = { readonly threshold: number; write(level: LogLevel, message: string, fields?: LogFields): void };

const ranks = { debug: 0, info: 1, warn: 2, error: 3 } as const satisfies Record<LogLevel, number>;

/** Envio's names. Those that begin with `u` are its levels for handlers' logs. */
const thresholds = new Map(
  Object.entries({ ...ranks, trace: 0, udebug: 0, uinfo: 1, uwarn: 2, uerror: 3, fatal: 4, silent: 4 }),
);

/** Envio's names, and where each sends the log. */
const strategies = new Map<string, readonly ("text" | "json" | "file")[]>([
  ["console-pretty", ["text"]],
  ["console-raw", ["json"]],
  ["ecs-console", ["json"]],
  ["ecs-console-multistream", ["json"]],
  ["file-only", ["file"]],
  ["ecs-file", ["file"]],
  ["both-prettyconsole", ["text", "file"]],
]);

export function createLogger(env: Environment): Logger {
  const sinks = targetsOf(env).map((target): Sink => {
    if (target === "file") {
      const file = pino.destination({ dest: readText(env, "LOG_FILE") ?? "logs/envio.log", mkdir: true, sync: true });
      return jsonSink(choose(env, "FILE_LOG_LEVEL", thresholds) ?? ranks.debug, file);
    }
    const threshold = choose(env, "LOG_LEVEL", thresholds) ?? ranks.info;
    return target === "json" ? jsonSink(threshold, process.stdout) : { threshold, write: writeText };
  });
  const at = (level: LogLevel): Logger[LogLevel] => {
    const active = sinks.filter(({ threshold }) => ranks[level] >= threshold);
    return (message, fields) => {
      for (const sink of active) sink.write(level, message, fields);
    };
  };
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

/** Whether the log goes to the console as lines for people. */
export function logsText(env: Environment): boolean {
  return targetsOf(env).includes("text");
}

function targetsOf(env: Environment): readonly ("text" | "json" | "file")[] {
  return choose(env, "LOG_STRATEGY", strategies) ?? ["text"];
}

function choose<T>(env: Environment, variable: string, choices: ReadonlyMap<string, T>): T | undefined {
  const found = readVariable(env, variable);
  const choice = choices.get(found?.value.toLowerCase() ?? "");
  if (found === undefined || choice !== undefined) return choice;
  throw new SluiceError(`${variable} must be one of ${[...choices.keys()].join(", ")}, not "${found.value}".`);
}

function jsonSink(threshold: number, destination: pino.DestinationStream): Sink {
  const serializers = { error: pino.stdSerializers.err };
  const logger = pino({ level: "debug", base: null, serializers }, destination);
  return { threshold, write: (level, message, fields) => logger[level]({ ...fields }, "%s", message) };
}

const paint = colors.createColors(colors.isColorSupported && (process.stdout.isTTY || !!process.env.FORCE_COLOR));
const labels = {
  debug: paint.dim("debug"),
  info: paint.cyan("info "),
  warn: paint.yellow("warn "),
  error: paint.red("error"),
};

function writeText(level: LogLevel, message: string, fields: LogFields = {}): void {
  const details = Object.entries(fields).map(([key, value]) => ` ${key}=${inspect(value, { breakLength: Infinity })}`);
  const time = paint.dim(new Date().toTimeString().slice(0, 8));
  process.stdout.write(`${time} ${labels[level]} ${asText(message)}${paint.dim(asText(details.join("")))}\n`);
}
