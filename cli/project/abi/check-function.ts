import { SluiceError } from "../../../runtime/model/errors.js";
import type { EvmCall } from "../../../runtime/model/evm-calls.js";
import { isIdentifier } from "../names.js";
import { checkParameter, describeType, isRecord } from "./check-event.js";
import { parseSignature } from "./parse-signature.js";

type AbiFunction = EvmCall["abi"];

const MAX_LENGTH = 10_000;
const EXAMPLE = "Write it like transfer(address to, uint256 value) returns (bool)";
const LOCATIONS = / (?:memory|calldata)\b/g;
const MODIFIERS =
  /^(?: ?(?:external|public|view|pure|payable|nonpayable|virtual|override)\b)*(?: ?returns ?(\(.*\)))?$/;

/** An ABI's entry in one form. Throws if its calls cannot be decoded. */
export function checkFunction(entry: unknown): AbiFunction {
  if (!isRecord(entry) || typeof entry.name !== "string" || !isIdentifier(entry.name)) {
    throw new SluiceError("A function's name must be an identifier.");
  }
  const { name } = entry;
  const check = (list: unknown = []): AbiFunction["inputs"] => {
    if (Array.isArray(list)) return list.map((parameter) => checkParameter(parameter, name, 0, "function"));
    throw new SluiceError(`The inputs and outputs of function ${name} must be lists.`);
  };
  return { name, inputs: check(entry.inputs), outputs: check(entry.outputs) };
}

/** What the selector is the hash of. */
export function describeFunction({ name, inputs }: AbiFunction): string {
  return `${name}(${inputs.map(describeType).join(",")})`;
}

/** A signature as Solidity has it. Both of its lists are read as an event's parameters are. */
export function parseFunction(text: string): AbiFunction {
  if (text.length > MAX_LENGTH) throw new SluiceError(`A signature can have at most ${MAX_LENGTH} characters.`);
  const tidy = text
    .replace(/\s+/g, " ")
    .replace(/^ ?function |[ ;]+$/g, "")
    .replace(LOCATIONS, "");
  const end = endOfList(tidy);
  const rest = MODIFIERS.exec(tidy.slice(end));
  const mistake = new SluiceError("This is not a function's signature.", { hint: EXAMPLE });
  if (rest === null || /\bindexed\b/.test(tidy)) throw mistake;
  try {
    const [head, tail] = [tidy.slice(0, end), `returns${rest[1] ?? "()"}`].map(parseSignature).filter(isRecord);
    return checkFunction({ name: head?.name, inputs: head?.inputs, outputs: tail?.inputs });
  } catch (error) {
    // Only the parser's general complaint has a cause, and it speaks of events.
    throw error instanceof SluiceError && error.cause === undefined ? error : mistake;
  }
}

/** Just past the bracket that closes the first one. */
function endOfList(text: string): number {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === "(" ? 1 : -1;
    if (depth <= 0) return index + 1;
  }
  return text.length;
}
