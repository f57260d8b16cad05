import type { AbiParameter } from "viem";
import type { EvmEvent } from "../../model/evm.js";
import { blankObject, createReader, readMember, WORD } from "./abi-reader.js";
import type { FormatAddress } from "./address.js";
import { type Keccak, toHex } from "./keccak.js";

export type EventDecoder = {
  /** Undefined for an anonymous event. No config has one, but only these can select every log of a recorded block. */
  readonly topic0: string | undefined;
  readonly topicCount: number;
  /** Takes lower-case hex, and `topicCount` topics. Throws `MalformedData`. */
  readonly decode: (topics: readonly string[], data: string) => Record<string, unknown>;
};

export type Codec = { readonly keccak: Keccak; readonly formatAddress: FormatAddress };

/** The size limit: a log's values may take up this many times its data, plus the allowance of 1 MiB. */
const MAX_GROWTH = 64;
const ALLOWANCE_DIGITS = 2 * 2 ** 20;

export function createEventDecoder(
  { abi, paramNames, tuples }: Pick<EvmEvent, "abi" | "paramNames" | "tuples">,
  { keccak, formatAddress }: Codec,
): EventDecoder {
  const budget = { left: 0 };
  let topicCount = abi.anonymous ? 0 : 1;
  let headEnd = 2;
  const params = abi.inputs.map((input, i) => {
    const key = paramNames[i] ?? `_${i}`;
    const isHashed = input.indexed && isHashedInTopic(input.type);
    const reader = createReader(isHashed ? { type: "bytes32" } : input, { tuples, formatAddress, budget });
    if (input.indexed) return { key, reader, topic: topicCount++, at: 2 };
    headEnd += reader.headSize;
    return { key, reader, topic: -1, at: headEnd - reader.headSize };
  });
  const blank = blankObject(params.map(({ key }) => key));
  const signature = `${abi.name}(${abi.inputs.map(canonicalType).join(",")})`;

  function decode(topics: readonly string[], data: string): Record<string, unknown> {
    budget.left = MAX_GROWTH * Math.max(data.length, WORD) + ALLOWANCE_DIGITS;
    const values = { ...blank };
    for (const { key, reader, topic, at } of params) {
      values[key] = topic < 0 ? readMember(reader, data, 2, at) : reader.read(topics[topic] ?? "", at);
    }
    return values;
  }

  return { topic0: abi.anonymous ? undefined : toHex(keccak(signature)), topicCount, decode };
}

/** An indexed parameter of such a type leaves only its hash in the log. */
export function isHashedInTopic(type: string): boolean {
  return type === "string" || type === "bytes" || type === "tuple" || type.endsWith("]");
}

function canonicalType(param: AbiParameter): string {
  if (!("components" in param) || !param.type.startsWith("tuple")) return param.type.replace(/^u?int(?!\d)/, "$&256");
  return `(${param.components.map(canonicalType).join(",")})${param.type.slice("tuple".length)}`;
}
