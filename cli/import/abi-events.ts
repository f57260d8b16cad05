import type { AbiEvent } from "abitype";
import { SluiceError } from "../../runtime/model/errors.js";
import { checkEvent, describeEvent, isRecord } from "../project/abi/check-event.js";
import { parseSignature } from "../project/abi/parse-signature.js";
import type { Note } from "./imported.js";
import { safeName, uniqueNames } from "./names.js";
import { signatureOf } from "./signature.js";

const MAX_EVENTS = 1000;
const MAX_PARAMETERS = 1000;
/** Past this, `checkEvent` refuses the type whatever its names are. */
const MAX_DEPTH = 40;

/** Names that mean something else in a signature, in a mock event or on every object. */
const RESERVED = ["indexed", "payable", "mockEventData", ...Object.getOwnPropertyNames(Object.prototype)];

/** The events of an ABI that can be indexed, each once, with a usable name for every parameter. */
export function indexableEvents(abi: readonly unknown[], note: Note): AbiEvent[] {
  const entries = abi.filter(isRecord).filter(({ type }) => type === "event");
  if (entries.length > MAX_EVENTS) throw new SluiceError(`The ABI has more than ${MAX_EVENTS} events.`);
  const events = new Map<string, AbiEvent>();
  for (const entry of entries) {
    try {
      const event = checkEvent({ ...entry, inputs: renamed(entry.inputs ?? [], 0) });
      // The config names an event by its signature, so that must be readable too.
      parseSignature(signatureOf(event));
      const earlier = events.get(logShape(event));
      if (earlier === undefined) events.set(logShape(event), event);
      else if (describeEvent(earlier) !== describeEvent(event)) {
        throw new SluiceError(`Its logs cannot be told from those of ${signatureOf(earlier)}.`);
      }
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      note(`Left out event ${JSON.stringify(entry.name ?? "").slice(0, 100)}: ${error.message}`);
    }
  }
  return [...events.values()];
}

/** All that a log shows of its event: the hash of the types, and the number of topics. */
function logShape(event: AbiEvent): string {
  return `${describeEvent(event).replaceAll(" indexed", "")} ${event.inputs.filter(({ indexed }) => indexed).length}`;
}

/** No log holds a parameter's name, so any can be changed. What is not a parameter is left for `checkEvent`. */
function renamed(parameters: unknown, depth: number): unknown {
  if (!Array.isArray(parameters) || depth > MAX_DEPTH) return parameters;
  if (parameters.length > MAX_PARAMETERS) throw new SluiceError(`It has more than ${MAX_PARAMETERS} parameters.`);
  const claim = uniqueNames();
  return parameters.map((parameter: unknown, position) => {
    if (!isRecord(parameter)) return parameter;
    const name = safeName(typeof parameter.name === "string" ? parameter.name : "") || `_${position}`;
    return {
      ...parameter,
      name: claim(RESERVED.includes(name) ? `${name}_` : name),
      components: renamed(parameter.components, depth + 1),
    };
  });
}
