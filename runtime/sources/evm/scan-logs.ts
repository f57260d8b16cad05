import type { Scanned } from "../rpc/reply.js";
import { type Log, ScannedLogs } from "./answers.js";

/**
 * Reads a JSON array of logs straight from a reply's bytes. It takes a third of the time of `JSON.parse` and
 * `parseLogs`, and leaves half the garbage. It knows only what nodes really send: no spaces, no escapes and hex in
 * lower case. At anything else it gives up, and those two decide.
 */
export function scanLogs(bytes: Buffer, start: number): Scanned | undefined {
  try {
    const scanner = new LogScanner(bytes, start);
    return { result: new ScannedLogs(scanner.logs()), end: scanner.at };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const ZERO_X = 0x3078;
/** Thirteen hex digits always make a safe integer. */
const MAX_QUANTITY_DIGITS = 13;
const ANY_LENGTH = -1;

const DIGITS = Buffer.from("0123456789abcdef");
const DIGIT_VALUES = Int8Array.from({ length: 256 }, (_, byte) => DIGITS.indexOf(byte));
/** By two bytes read as one number. */
const IS_HEX_PAIR = new Uint8Array(2 ** 16);
for (const high of DIGITS) for (const low of DIGITS) IS_HEX_PAIR[(high << 8) | low] = 1;

const KEYS = [
  "address",
  "topics",
  "data",
  "blockNumber",
  "blockHash",
  "blockTimestamp",
  "transactionHash",
  "transactionIndex",
  "logIndex",
] as const;
type Key = (typeof KEYS)[number] | "other";

/** What the log before had at some place. Much of a log repeats it, and comparing is quicker than reading. */
type Seen<Value> = { start: number; length: number; value: Value };

const unseen = <Value>(value: Value): Seen<Value> => ({ start: 0, length: 0, value });

/** The same as reading past the end. */
function giveUp(): never {
  throw new RangeError("The logs are not in their usual form.");
}

class LogScanner {
  at: number;
  readonly #bytes: Buffer;
  readonly #view: DataView;
  readonly #keys: Seen<Key>[] = [];
  readonly #topics: Seen<string>[] = [];
  readonly #address = unseen("");
  readonly #data = unseen("");
  readonly #blockHash = unseen("");
  readonly #transactionHash = unseen("");
  #last: Log | undefined;

  constructor(bytes: Buffer, start: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = start;
  }

  logs(): Log[] {
    const logs: Log[] = [];
    this.#expect(OPEN_LIST);
    do logs.push((this.#last = this.#log()));
    while (this.#skip(COMMA));
    this.#expect(CLOSE_LIST);
    return logs;
  }

  #log(): Log {
    let address, topics, data, blockNumber, blockHash, blockTimestamp, transactionHash, transactionIndex, logIndex;
    let place = 0;
    this.#expect(OPEN_OBJECT);
    do {
      const key = this.#key((this.#keys[place++] ??= unseen("other")));
      if (key === "address") address = this.#hex(this.#address, 20);
      else if (key === "topics") topics = this.#topicList();
      else if (key === "data") data = this.#hex(this.#data, ANY_LENGTH);
      else if (key === "blockNumber") blockNumber = this.#quantity();
      else if (key === "blockHash") blockHash = this.#hex(this.#blockHash, 32);
      else if (key === "blockTimestamp") blockTimestamp = (!this.#word("null") && this.#quantity()) || undefined;
      else if (key === "transactionHash") transactionHash = this.#hex(this.#transactionHash, 32);
      else if (key === "transactionIndex") transactionIndex = this.#quantity();
      else if (key === "logIndex") logIndex = this.#quantity();
      // A log that is marked `"removed":true` ends the scan here.
      else if (!this.#word("false") && !this.#word("null")) this.#plainText();
    } while (this.#skip(COMMA));
    this.#expect(CLOSE_OBJECT);
    const sibling = this.#last?.blockHash === blockHash && this.#last?.blockNumber === blockNumber;
    return {
      address: address ?? giveUp(),
      topics: topics ?? giveUp(),
      data: data ?? giveUp(),
      blockNumber: blockNumber ?? giveUp(),
      blockHash: blockHash ?? giveUp(),
      blockTimestamp: (sibling ? this.#last?.blockTimestamp : undefined) ?? blockTimestamp,
      transactionHash: transactionHash ?? giveUp(),
      transactionIndex: transactionIndex ?? giveUp(),
      logIndex: logIndex ?? giveUp(),
    };
  }

  #key(seen: Seen<Key>): Key {
    if (this.#repeats(seen)) return seen.value;
    seen.start = this.at;
    this.#plainText();
    const name = this.#bytes.toString("latin1", seen.start + 1, this.at - 1);
    if (!this.#word(":")) giveUp();
    seen.length = this.at - seen.start;
    return (seen.value = KEYS.find((key) => key === name) ?? "other");
  }

  #topicList(): string[] {
    this.#expect(OPEN_LIST);
    let count = 0;
    if (!this.#skip(CLOSE_LIST)) {
      do this.#hex((this.#topics[count++] ??= unseen("")), 32);
      while (this.#skip(COMMA));
      this.#expect(CLOSE_LIST);
    }
    // An array that has been pushed to keeps room for 17.
    const topics = new Array<string>(count);
    for (let i = 0; i < count; i++) topics[i] = this.#topics[i]?.value ?? "";
    return topics;
  }

  #hex(seen: Seen<string>, sizeBytes: number): string {
    if (this.#repeats(seen)) return seen.value;
    const view = this.#view;
    const start = this.at;
    let end = this.#digitsStart();
    while (IS_HEX_PAIR[view.getUint16(end)] === 1) end += 2;
    if (view.getUint8(end) !== QUOTE || (sizeBytes !== ANY_LENGTH && end - start !== 3 + 2 * sizeBytes)) giveUp();
    this.at = end + 1;
    seen.start = start;
    seen.length = this.at - start;
    return (seen.value = this.#bytes.toString("latin1", start + 1, end));
  }

  #quantity(): number {
    const start = this.#digitsStart();
    let end = start;
    let number = 0;
    for (let digit; (digit = DIGIT_VALUES[this.#view.getUint8(end)] ?? -1) >= 0; end++) number = number * 16 + digit;
    if (end === start || end - start > MAX_QUANTITY_DIGITS) giveUp();
    this.at = end;
    this.#expect(QUOTE);
    return number;
  }

  #digitsStart(): number {
    if (this.#view.getUint8(this.at) !== QUOTE || this.#view.getUint16(this.at + 1) !== ZERO_X) giveUp();
    return this.at + 3;
  }

  /** Passes a string of printable ASCII with no escape. */
  #plainText(): void {
    this.#expect(QUOTE);
    for (let byte; (byte = this.#view.getUint8(this.at++)) !== QUOTE;) {
      if (byte === BACKSLASH || byte < 0x20 || byte > 0x7e) giveUp();
    }
  }

  /** Passes the bytes ahead if they are those seen before. */
  #repeats({ start, length }: Seen<unknown>): boolean {
    const view = this.#view;
    const at = this.at;
    if (length < 4 || at + length > view.byteLength) return false;
    // From the end, since padded values differ only there.
    for (let i = length - 4; i > 0; i -= 4) if (view.getInt32(start + i) !== view.getInt32(at + i)) return false;
    if (view.getInt32(start) !== view.getInt32(at)) return false;
    this.at += length;
    return true;
  }

  #word(word: string): boolean {
    for (let i = 0; i < word.length; i++) if (this.#bytes[this.at + i] !== word.charCodeAt(i)) return false;
    this.at += word.length;
    return true;
  }

  #skip(byte: number): boolean {
    if (this.#bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  #expect(byte: number): void {
    if (!this.#skip(byte)) giveUp();
  }
}
