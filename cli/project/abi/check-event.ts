import type { AbiEvent, AbiEventParameter, AbiParameter } from "abitype";
import { SluiceError } from "../../../runtime/model/errors.js";
import { isIdentifier, upperFirst } from "../names.js";
import { unknownType } from "./parse-signature.js";

const MAX_NESTING = 32;
const TYPE = /^(address|bool|string|tuple|bytes(\d*)|u?int(\d*))((?:\[(?:[1-9]\d{0,5})?\])*)$/;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An ABI's entry in one form, whichever compiler or signature it came from. Throws if it cannot be indexed. */
export function checkEvent(entry: unknown): AbiEvent {
  if (!isRecord(entry) || typeof entry.name !== "string" || !isIdentifier(entry.name)) {
    throw new SluiceError("An event's name must be an identifier.");
  }
  const { name, inputs = [] } = entry;
  if (isTrue(entry.anonymous)) {
    const hint = "Its logs have no topic that says which event they are. Leave it out of the config.";
    throw new SluiceError(`Event ${name} is anonymous, and anonymous events are not supported.`, { hint });
  }
  if (!Array.isArray(inputs)) throw new SluiceError(`The inputs of event ${name} must be a list.`);
  const parameters = inputs.map((input: unknown): AbiEventParameter => ({
    ...checkParameter(input, name, 0),
    indexed: isRecord(input) && isTrue(input.indexed),
  }));
  if (parameters.filter(({ indexed }) => indexed).length > 3) {
    throw new SluiceError(`Event ${name} has more than 3 indexed parameters, which no log can hold.`);
  }
  return { type: "event", name, inputs: parameters };
}

/** Equal for events whose logs are read in the same way. */
export function describeEvent({ name, inputs }: AbiEvent): string {
  return `${name}(${inputs.map((input) => describeType(input) + (input.indexed ? " indexed" : "")).join(",")})`;
}

export function describeType(parameter: AbiParameter): string {
  if (!("components" in parameter)) return parameter.type;
  return parameter.type.replace("tuple", `(${parameter.components.map(describeType).join(",")})`);
}

function isTrue(value: unknown): boolean {
  if (typeof value === "boolean" || value === undefined || value === null) return value === true;
  if (value === "true" || value === "false") return value === "true";
  throw new SluiceError('"indexed" and "anonymous" must be true or false.');
}

export function checkParameter(input: unknown, owner: string, depth: number, kind = "event"): AbiParameter {
  if (!isRecord(input) || typeof input.type !== "string") throw new SluiceError(`A parameter of ${owner} has no type.`);
  const name = input.name ?? "";
  if (typeof name !== "string" || (name !== "" && !isIdentifier(name))) {
    throw new SluiceError(`${JSON.stringify(name)} cannot be the name of a parameter of ${owner}.`);
  }
  const [, base, bytes, bits, arrays = ""] = TYPE.exec(input.type) ?? [];
  const badBytes = bytes && (!/^[1-9]/.test(bytes) || Number(bytes) > 32);
  const badBits = bits && (!/^[1-9]/.test(bits) || Number(bits) > 256 || Number(bits) % 8 !== 0);
  if (base === undefined || badBytes || badBits) throw unknownType(input.type);
  const nesting = depth + arrays.split("[").length;
  if (nesting > MAX_NESTING)
    throw new SluiceError(`${upperFirst(kind)} ${owner} has types nested more than ${MAX_NESTING} deep.`);
  // `uint` is `uint256` in the hash that identifies the event.
  const type = `${base}${bits === "" ? "256" : ""}${arrays}`;
  if (base !== "tuple") return { name, type };

  if (!Array.isArray(input.components) || input.components.length === 0) {
    throw new SluiceError(`A tuple in ${kind} ${owner} has no components.`);
  }
  const components = input.components.map((component: unknown) => checkParameter(component, owner, nesting, kind));
  const names = components.flatMap((component) => component.name || []);
  if (new Set(names).size < names.length) throw new SluiceError(`A tuple in ${kind} ${owner} has a name twice.`);
  return { name, type, components };
}
