/** The bytes and the type do not fit each other. The message completes "it cannot be decoded: …". */
export class ScaleError extends Error {}

/** A list of values that take no bytes is the only one that can be longer than its data. */
const MAX_EMPTY_VALUES = 1_024;

/** Reads SCALE's building blocks, and never past the end. */
export class Cursor {
  readonly bytes: Buffer;
  at: number;

  constructor(bytes: Buffer, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Moves on, and gives the position from before. */
  skip(size: number): number {
    if (size > this.left) throw new ScaleError("the data ends too soon");
    return (this.at += size) - size;
  }

  byte(): number {
    return this.bytes[this.skip(1)] ?? 0;
  }

  u32(): number {
    return this.bytes.readUInt32LE(this.skip(4));
  }

  flag(): boolean {
    const byte = this.byte();
    if (byte > 1) throw new ScaleError(`a bool or option is ${byte}`);
    return byte === 1;
  }

  take(size: number): Buffer {
    return this.bytes.subarray(this.skip(size), this.at);
  }

  hex(size: number): string {
    return `0x${this.bytes.toString("hex", this.skip(size), this.at)}`;
  }

  text(): string {
    return this.bytes.toString("utf8", this.skip(this.count()), this.at);
  }

  unsigned(size: number): bigint {
    const start = this.skip(size);
    let [value, end] = [0n, start + size];
    while (end - start >= 8) value = (value << 64n) | this.bytes.readBigUInt64LE((end -= 8));
    while (end > start) value = (value << 8n) | BigInt(this.bytes[--end] ?? 0);
    return value;
  }

  /** A number below 2^30, and a bigint from there on. Like the chain, it refuses all but the shortest form. */
  compact(): number | bigint {
    const first = this.byte();
    const mode = first & 3;
    if (mode === 0) return first >> 2;
    if (mode === 3) {
      const value = this.unsigned((first >> 2) + 4);
      if (value >= 2 ** 30 && this.bytes[this.at - 1] !== 0) return value;
    } else {
      const value = this.bytes.readUIntLE(this.skip(2 * mode - 1) - 1, 2 * mode) >>> 2;
      if (value >= (mode === 1 ? 2 ** 6 : 2 ** 14)) return value;
    }
    throw new ScaleError("a compact number is not in its shortest form");
  }

  /** The length of a list. */
  count(): number {
    const count = Number(this.compact());
    if (count > this.left + MAX_EMPTY_VALUES) throw new ScaleError("a list is longer than the data");
    return count;
  }

  list<Item>(read: (index: number) => Item): Item[] {
    return Array.from({ length: this.count() }, (_, index) => read(index));
  }

  option<Value>(read: () => Value): Value | undefined {
    return this.flag() ? read() : undefined;
  }

  /** Wrong types can give a plausible value, and seldom use exactly all of the bytes. */
  end(): void {
    if (this.left > 0)
      throw new ScaleError(this.left === 1 ? "1 byte is left over" : `${this.left} bytes are left over`);
  }
}

export const fromHex = (hex: string): Buffer => Buffer.from(hex.slice(2), "hex");

export const toHex = (bytes: Uint8Array): string => `0x${Buffer.from(bytes).toString("hex")}`;

export function isHex(value: unknown): value is string {
  return typeof value === "string" && value.length % 2 === 0 && /^0x[\da-fA-F]*$/.test(value);
}
