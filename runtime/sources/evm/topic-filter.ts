import { SluiceError } from "../../model/errors.js";
import type { ParamFilter, Subscription } from "../../model/item.js";
import { WORD } from "./abi-reader.js";
import { isHashedInTopic } from "./event-decoder.js";
import { fromHex, type Keccak, toHex } from "./keccak.js";

/** What one of a log's topics must be. */
export type TopicCondition = {
  readonly position: number;
  readonly topics: ReadonlySet<string>;
  readonly contractAddresses: boolean;
};

export const ADDRESS_PADDING = `0x${"0".repeat(24)}`;

/** A filter on parameters as conditions on topics. Throws a `SluiceError` for a filter that no log could match. */
export function topicConditions(subscription: Subscription, filter: ParamFilter, keccak: Keccak): TopicCondition[] {
  const { abi, paramNames, name } = subscription.trigger;
  const event = `${subscription.contract}.${name}`;
  const indexed = abi.inputs.flatMap((input, i) => (input.indexed ? [{ type: input.type, key: paramNames[i] }] : []));
  return Object.entries(filter).map(([key, { values, contractAddresses }]) => {
    const place = indexed.findIndex((param) => param.key === key);
    const type = indexed[place]?.type;
    if (type === undefined) {
      throw new SluiceError(`${event} is filtered by "${key}", which is not one of its indexed parameters.`, {
        hint: `It can be filtered by: ${indexed.map((param) => param.key).join(", ") || "nothing"}.`,
      });
    }
    const topics = values.flatMap((value) => {
      const encoded = topicsOf(type, value, keccak);
      if (encoded.length > 0) return encoded;
      throw new SluiceError(`${event} is filtered by "${key}" with ${String(value)}, which is not a valid ${type}.`, {
        hint: isHashedInTopic(type) ? "Give the 32-byte hash that the log holds." : undefined,
      });
    });
    return { position: place + (abi.anonymous ? 0 : 1), topics: new Set(topics), contractAddresses };
  });
}

/** None if the value does not fit the type. Two for 32 bytes that could be either a value or its hash. */
export function topicsOf(type: string, value: unknown, keccak: Keccak): string[] {
  const hex = typeof value === "string" && /^0x([\da-f]{2})*$/i.test(value) ? value.toLowerCase() : undefined;
  if (isHashedInTopic(type)) {
    const topics = hex?.length === 2 + WORD ? [hex] : [];
    if (type === "string" && typeof value === "string") topics.push(toHex(keccak(value)));
    if (type === "bytes" && hex !== undefined) topics.push(toHex(keccak(fromHex(hex))));
    return topics;
  }
  if (type === "bool") return typeof value === "boolean" ? [wordOf(BigInt(value))] : [];
  if (type === "address") return hex?.length === 42 ? [ADDRESS_PADDING + hex.slice(2)] : [];
  const [, kind, size] = /^(u?int|bytes)(\d*)$/.exec(type) ?? [];
  if (kind === "bytes") return hex?.length === 2 + 2 * Number(size) ? [hex.padEnd(2 + WORD, "0")] : [];
  const isInteger = typeof value === "number" ? Number.isSafeInteger(value) : /^(-?\d+|0x[\da-f]+)$/i.test(`${value}`);
  if (kind === undefined || !isInteger) return [];
  const integer = BigInt(`${value}`);
  const fitted =
    kind === "int" ? BigInt.asIntN(Number(size || 256), integer) : BigInt.asUintN(Number(size || 256), integer);
  return fitted === integer ? [wordOf(integer)] : [];
}

function wordOf(integer: bigint): string {
  return `0x${BigInt.asUintN(256, integer).toString(16).padStart(WORD, "0")}`;
}
