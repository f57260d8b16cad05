/** One message of PostgreSQL's protocol. `bytes` is all of it: type, length and body. */
export type Message = { readonly type: string; readonly bytes: Buffer };

const HEADER_BYTES = 5;

export class ProtocolError extends Error {}

/** Cuts a stream into messages. The pieces of a long message are joined once, when the last has come. */
export class MessageReader {
  #chunks: Buffer[] = [];
  #size = 0;

  get bufferedBytes(): number {
    return this.#size;
  }

  push(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#chunks.push(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length));
    this.#size += chunk.length;
  }

  /** The type of the next message, as soon as its first byte is here. */
  peekType(): string | undefined {
    return this.#chunks[0]?.toString("latin1", 0, 1);
  }

  next(maxBytes = Infinity): Message | undefined {
    const bytes = this.#take(1, maxBytes);
    return bytes && { type: bytes.toString("latin1", 0, 1), bytes };
  }

  /** A connection's first messages have a length but no type. */
  nextUntyped(maxBytes: number): Buffer | undefined {
    return this.#take(0, maxBytes);
  }

  #take(lengthAt: number, maxBytes: number): Buffer | undefined {
    const length = this.#front(lengthAt + 4)?.readInt32BE(lengthAt);
    if (length === undefined) return undefined;
    if (length < 4 || length > maxBytes) throw new ProtocolError(`invalid message length ${length}`);
    const size = lengthAt + length;
    const front = this.#front(size);
    if (front === undefined) return undefined;
    if (front.length === size) this.#chunks.shift();
    else this.#chunks[0] = front.subarray(size);
    this.#size -= size;
    return front.subarray(0, size);
  }

  /** The first chunk, grown to at least this size. */
  #front(size: number): Buffer | undefined {
    if (this.#size < size) return undefined;
    let count = 0;
    for (let total = 0; total < size; count++) total += this.#chunks[count]?.length ?? 0;
    if (count > 1) this.#chunks.unshift(Buffer.concat(this.#chunks.splice(0, count)));
    return this.#chunks[0];
  }
}

export function bodyOf({ bytes }: Message): Buffer {
  return bytes.subarray(HEADER_BYTES);
}

/** The first `count` NUL-terminated strings. */
export function readStrings(body: Buffer, count = Infinity): string[] {
  const strings: string[] = [];
  for (let start = 0; strings.length < count;) {
    const end = body.indexOf(0, start);
    if (end < 0) break;
    strings.push(body.toString("utf8", start, end));
    start = end + 1;
  }
  return strings;
}

/** Strings are written NUL-terminated, and numbers in 32 bits. */
export function encode(type: string, ...parts: (string | number | Buffer)[]): Buffer {
  const body = parts.map((part) => {
    if (typeof part === "string") return Buffer.from(`${part}\0`);
    if (typeof part !== "number") return part;
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(part);
    return bytes;
  });
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES, type), ...body]);
  bytes.writeInt32BE(bytes.length - 1, 1);
  return bytes;
}

export const SYNC: Buffer = encode("S");

export function query(text: string): Buffer {
  return encode("Q", text);
}

export function parse(name: string, text: string, parameterTypes: readonly number[] = []): Buffer {
  const count = Buffer.alloc(2);
  count.writeUInt16BE(parameterTypes.length);
  return encode("P", name, text, count, ...parameterTypes);
}

/** Runs a text that PostgreSQL will refuse if it is more than one statement. */
export function singleStatement(text: string): Buffer {
  return Buffer.concat([parse("", text), encode("B", "", "", Buffer.alloc(6)), encode("E", "", 0), SYNC]);
}

export function fatalError(code: string, message: string): Buffer {
  return encode("E", "SFATAL", "VFATAL", `C${code}`, `M${message}`, "");
}

export function errorText(message: Message): string {
  const field = readStrings(bodyOf(message)).find((text) => text.startsWith("M"));
  return field?.slice(1) ?? "unknown error";
}

/** Whether this is ReadyForQuery outside a transaction. */
export function saysIdle(message: Message | undefined): boolean {
  return message?.type === "Z" && bodyOf(message).toString() === "I";
}
