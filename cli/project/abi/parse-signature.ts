import { BaseError, parseAbiItem } from "abitype";
import { SluiceError } from "../../../runtime/model/errors.js";

const MAX_LENGTH = 10_000;
const EXAMPLE = "Write it like Transfer(address indexed from, address indexed to, uint256 value)";

/** A parameter's name: the word after a type or `indexed`, before a comma or a closing bracket. */
const NAME = /(?<=[\w\])] )(?!indexed[,)])(?=[A-Za-z_$][\w$]*[,)])/g;

/** A signature as an entry of a JSON ABI, for `checkEvent`. The parser is viem's, without the rest of viem. */
export function parseSignature(text: string): unknown {
  if (text.length > MAX_LENGTH) throw new SluiceError(`A signature can have at most ${MAX_LENGTH} characters.`);
  const tidy = text
    .replace(/\s+/g, " ")
    .replace(/^ ?event |[ ;]+$/g, "")
    .replace(/ ?([(,[]) ?| ([)\]])/g, "$1$2")
    .replace(/(?<=[(,])tuple\(/g, "(")
    .replace(/\baddress payable\b/g, "address")
    .replace(/([)\]])(?=\w)/g, "$1 ");
  const anonymous = tidy.endsWith(") anonymous");
  // The parser refuses Solidity's keywords as names, but other languages' ABIs have them. So each name gets a prefix.
  const signature: string = `event ${tidy.replace(/ anonymous$/, "").replace(NAME, "_")}`;
  try {
    const item = JSON.stringify(Object.assign({ anonymous }, parseAbiItem(signature)));
    return JSON.parse(item, function (this: { type?: unknown }, key, value: unknown) {
      return key === "name" && this.type !== "event" ? String(value).slice(1) : value;
    });
  } catch (cause) {
    const type = cause instanceof BaseError ? /Type "([^"]+)"/.exec(cause.message)?.[1] : undefined;
    if (type === undefined) throw new SluiceError("This is not an event's signature.", { hint: EXAMPLE, cause });
    throw unknownType(type);
  }
}

export function unknownType(type: string): SluiceError {
  const hint = "Write a struct as its fields in brackets, an enum as uint8 and a contract as address.";
  return new SluiceError(`${JSON.stringify(type)} is not an ABI type.`, { hint });
}
