import { resolve, sep } from "node:path";
import { SluiceError } from "../../model/errors.js";
import type { Visit } from "./zone.js";

const HINTS = {
  "the network": "Move the call into an effect, or read the chain with context.client.",
  "the file system": "Move the call into an effect, or read the file once at the top level of the module.",
  "another program": "Move the call into an effect.",
  "the clock": "Use the block's timestamp, or move the call into an effect.",
  randomness: "Derive the value from the event, such as from its block and log index.",
} as const;

export type Resource = keyof typeof HINTS;

/** Libraries can be many calls deep, and the user's line comes after them. */
const STACK_FRAMES = 100;
const RUNTIME = resolve(__dirname, "../..") + sep;
/** Node.js reads and writes files to load a module, to print a stack, and to print to a redirected stdout. */
const HOUSEKEEPING = /node:internal\/(modules|source_map|bootstrap|fs\/sync_write_stream)|prepareStackTrace/;

function isOwn(frame: string): boolean {
  return frame.includes(RUNTIME);
}

function isUsers(frame: string): boolean {
  return /[/\\]/.test(frame) && !isOwn(frame) && !/[( ]node:|[/\\]node_modules[/\\]/.test(frame);
}

function framesOf({ stack = "" }: Error): string[] {
  return stack.split("\n").filter((line) => /^\s+at /.test(line));
}

/**
 * The error for a guarded call within a visit. Undefined if the nearest caller that matters is Node.js or the indexer
 * itself. `guard` is the function on top of the stack.
 */
export function refusalOf(
  name: string,
  resource: Resource,
  visit: Visit,
  guard: (...args: never[]) => unknown,
): SluiceError | undefined {
  const error = new SluiceError(`${name} uses ${resource}, which sandbox: true refuses in handlers.`, {
    hint: HINTS[resource],
  });
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = STACK_FRAMES;
  Error.captureStackTrace(error, guard);
  Error.stackTraceLimit = stackTraceLimit;

  const frames = framesOf(error).filter((frame) => !frame.includes(__dirname));
  // The engine awaits every handler, so its `async` frames say nothing about who is calling.
  const decisive = frames.find(
    (frame) => isUsers(frame) || HOUSEKEEPING.test(frame) || (isOwn(frame) && !/^\s+at async /.test(frame)),
  );
  if (decisive !== undefined && !isUsers(decisive)) return undefined;
  // A library that calls from a timer or a queue leaves no line of the user's, so the handler's own has to do.
  if (decisive === undefined) error.stack = [error.stack, ...framesOf(visit.origin).filter(isUsers)].join("\n");
  return error;
}
