import { createHash } from "node:crypto";
import { isJsonObject } from "../rpc/json.js";
import type { TransactionResult } from "./answers.js";
import { decodeEvent, linkEvents } from "./events.js";
import type { Any, Decoding, Fee, Message, Transaction } from "./payloads.js";
import type { Codecs } from "./protobuf/codecs.js";
import type { AttributeEncoding } from "./settings.js";
import { wasmCallOf } from "./wasm.js";

/** What a transaction's bytes say. `bytes` are those that its hash is of. */
export type Signed = Pick<Transaction, "isDecoded" | "memo" | "fee" | "messages"> & { readonly bytes: Uint8Array };

const EXEC = "/cosmos.authz.v1beta1.MsgExec";
/** Today's SDK allows ten. Older ones set no limit, and each level is a copy of all within it. */
const MAX_EXEC_DEPTH = 32;
/** Celestia's wrappers have the transaction as their first field, and end with their name as their third. */
const WRAPPER_ENDINGS = ["BLOB", "INDX"].map((name) => Buffer.from(`\x1a\x04${name}`));

/** Never throws for what the chain holds: a block may carry any bytes, such as its proposer's vote extensions. */
export function decodeTransaction(base64: string, codecs: Codecs): Signed {
  const bytes = Buffer.from(base64, "base64");
  const isWrapped = WRAPPER_ENDINGS.some((ending) => ending.equals(bytes.subarray(-ending.length)));
  const signed = (isWrapped ? readSigned(unwrap(bytes), codecs) : undefined) ?? readSigned(bytes, codecs);
  return signed ?? { bytes, isDecoded: false, memo: "", fee: undefined, messages: [] };
}

/** The first field, which has a tag of one byte and then its length. */
function unwrap(bytes: Buffer): Buffer {
  let [length, at] = [0, 1];
  do length += ((bytes[at] ?? 0) & 0x7f) * 128 ** (at - 1);
  while ((bytes[at++] ?? 0) >= 0x80);
  return bytes.subarray(at, at + length);
}

type Envelope = {
  readonly messages: readonly Any[];
  readonly memo: string;
  readonly fee: Fee | undefined;
};

function readEnvelope(bytes: Uint8Array, codecs: Codecs): Envelope | undefined {
  const read = <Shape>(name: string, part: Uint8Array): Shape =>
    codecs.get(`cosmos.tx.v1beta1.${name}`).decode(part) as Shape;
  try {
    const raw = read<{ bodyBytes: Uint8Array; authInfoBytes: Uint8Array }>("TxRaw", bytes);
    const { messages, memo } = read<Omit<Envelope, "fee">>("TxBody", raw.bodyBytes);
    // Many other bytes parse as protobuf too.
    if (messages.length === 0 || !messages.every(({ typeUrl }) => /^\/[\w.]+$/.test(typeUrl))) return undefined;
    return { messages, memo, fee: read<Pick<Envelope, "fee">>("AuthInfo", raw.authInfoBytes).fee };
  } catch {
    return undefined;
  }
}

function readSigned(bytes: Uint8Array, codecs: Codecs): Signed | undefined {
  const envelope = readEnvelope(bytes, codecs);
  if (envelope === undefined) return undefined;
  const messages: Message[] = [];

  function add(packed: Any, path: readonly number[], grantee: string | undefined): void {
    const { typeUrl, value: raw } = packed;
    const problem = `it is inside ${MAX_EXEC_DEPTH} others`;
    const decoding: Decoding =
      typeUrl === EXEC && path.length > MAX_EXEC_DEPTH
        ? { typeUrl, isDecoded: false, value: undefined, raw, problem }
        : codecs.decode(packed);
    messages.push({ ...decoding, index: messages.length, path, grantee, wasm: wasmCallOf(decoding) });
    const { value } = decoding;
    if (typeUrl !== EXEC || !isJsonObject(value) || !Array.isArray(value.msgs)) return;
    value.msgs.forEach((inner: Any, place) => add(inner, [...path, place], String(value.grantee)));
  }

  envelope.messages.forEach((packed, place) => add(packed, [place], undefined));
  return { bytes, isDecoded: true, memo: envelope.memo, fee: envelope.fee, messages };
}

export function buildTransaction(
  { bytes, isDecoded, memo, fee, messages }: Signed,
  { code, codespace, log, gasWanted, gasUsed, events }: TransactionResult,
  index: number,
  encoding: AttributeEncoding,
): Transaction {
  const success = code === 0;
  const emitted = events.map((event) => decodeEvent(event, encoding));
  return {
    hash: createHash("sha256").update(bytes).digest("hex").toUpperCase(),
    index,
    success,
    code,
    codespace,
    error: success ? undefined : log,
    gasWanted,
    gasUsed,
    isDecoded,
    raw: isDecoded ? undefined : new Uint8Array(bytes),
    memo,
    fee,
    messages,
    events: linkEvents(emitted, success ? log : "", messages),
  };
}
