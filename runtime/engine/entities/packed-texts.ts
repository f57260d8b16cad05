import { randomInt } from "node:crypto";
import { HashIndex } from "./hash-index.js";
import { fromNibbles, toNibbles } from "./nibbles.js";

/** One user's part of the texts. Keys on different shelves never meet. */
export type Shelf = { readonly number: number; readonly size: number; readonly hasLost: boolean };

type OwnShelf = { -readonly [Key in keyof Shelf]: Shelf[Key] };
type Segment = { readonly bytes: Buffer; end: number };

/** A place is a segment's number, from 1 to `SEGMENT_NUMBERS`, above an offset. */
const OFFSET_BITS = 20;
const MAX_SEGMENT_BYTES = 2 ** OFFSET_BITS;
const SEGMENT_NUMBERS = 2 ** (31 - OFFSET_BITS) - 1;
/** Texts are dropped a segment at a time, which must be a small part of them. */
const MIN_SEGMENTS = 8;
/** Below this share of bytes in use, moving the texts frees enough to be worth it. */
const MIN_USE = 0.8;

/** A record is its header, then its key and text as one body. The header's fields start at these offsets. */
const [HASH, SHELF, KEY_LENGTH, BODY, HEADER_BYTES] = [0, 4, 7, 9, 12];
const MAX_KEY_LENGTH = 2 ** 16 - 1;
/** Added to the body's size where it is in nibbles, and not in UTF-8. */
const IN_NIBBLES = MAX_SEGMENT_BYTES;
/** In place of a shelf's number. */
const TAKEN = 0;

/**
 * Texts by key, outside the heap, where the garbage collector never walks them. They are appended to a ring of
 * segments. The oldest segment's texts are moved to the end if that frees room, and otherwise dropped.
 */
export class PackedTexts {
  readonly #segmentBytes: number;
  readonly #maxSegments: number;
  /** Random, so that a chain cannot supply keys that collide. */
  readonly #seed = randomInt(2 ** 31);
  readonly #shelves: OwnShelf[] = [];
  /** By number, oldest first. */
  readonly #segments = new Map<number, Segment>();
  /** Room for one body in each form. */
  readonly #plain: Buffer;
  readonly #nibbles: Buffer;
  #index = new HashIndex();
  #lastNumber = 0;
  #spare: Buffer | undefined;
  #usedBytes = 0;

  /** `maxBytes` leaves out the index, which takes 12 to 23 bytes a text. */
  constructor(maxBytes: number) {
    this.#segmentBytes = Math.min(MAX_SEGMENT_BYTES, Math.floor(maxBytes / MIN_SEGMENTS));
    this.#maxSegments = Math.min(SEGMENT_NUMBERS - 1, Math.floor(maxBytes / Math.max(1, this.#segmentBytes)));
    this.#plain = Buffer.allocUnsafeSlow(this.#segmentBytes);
    this.#nibbles = Buffer.allocUnsafeSlow(this.#segmentBytes);
  }

  /** The memory of the segments. */
  get bytes(): number {
    return this.#segments.size * this.#segmentBytes;
  }

  addShelf(): Shelf {
    const shelf = { number: this.#shelves.length + 1, size: 0, hasLost: false };
    this.#shelves.push(shelf);
    return shelf;
  }

  /** The key must not be on the shelf, and both must be well-formed text. */
  put({ number }: Shelf, key: string, text: string): void {
    const shelf = this.#shelf(number);
    const body = key + text;
    if (HEADER_BYTES + Buffer.byteLength(body) > this.#segmentBytes || key.length > MAX_KEY_LENGTH) {
      return void (shelf.hasLost = true);
    }
    const plainBytes = this.#plain.write(body);
    const nibbleBytes = toNibbles(this.#plain, plainBytes, this.#nibbles);
    const length = HEADER_BYTES + (nibbleBytes ?? plainBytes);
    while (!this.#fits(length) && this.#mustRetire()) this.#retireOldest();
    const hash = this.#hash(number, key);
    const { bytes, end } = this.#reserve(hash, length);
    const start = end - length;
    bytes.writeInt32LE(hash, start + HASH);
    bytes.writeUIntLE(number, start + SHELF, 3);
    bytes.writeUInt16LE(key.length, start + KEY_LENGTH);
    bytes.writeUIntLE(nibbleBytes === undefined ? plainBytes : nibbleBytes + IN_NIBBLES, start + BODY, 3);
    const source = nibbleBytes === undefined ? this.#plain : this.#nibbles;
    for (let from = 0, to = start + HEADER_BYTES; to < end;) bytes[to++] = source[from++] ?? 0;
    shelf.size++;
  }

  /** Removes the key's text, and gives it. */
  take({ number }: Shelf, key: string): string | undefined {
    let text: string | undefined;
    this.#index.take(this.#hash(number, key), (place) => {
      const bytes = this.#segments.get(place >>> OFFSET_BITS)?.bytes;
      const start = place % MAX_SEGMENT_BYTES;
      if (bytes?.readUIntLE(start + SHELF, 3) !== number) return false;
      const length = lengthAt(bytes, start);
      const body = this.#bodyAt(bytes, start, length);
      if (bytes.readUInt16LE(start + KEY_LENGTH) !== key.length || !body.startsWith(key)) return false;
      text = body.slice(key.length);
      bytes.writeUIntLE(TAKEN, start + SHELF, 3);
      this.#usedBytes -= length;
      this.#shelf(number).size--;
      return true;
    });
    return text;
  }

  clear(): void {
    for (const shelf of this.#shelves) Object.assign(shelf, { hasLost: shelf.hasLost || shelf.size > 0, size: 0 });
    this.#segments.clear();
    this.#index = new HashIndex();
    this.#usedBytes = 0;
  }

  #bodyAt(bytes: Buffer, start: number, length: number): string {
    const [from, end] = [start + HEADER_BYTES, start + length];
    if (bytes.readUIntLE(start + BODY, 3) < IN_NIBBLES) return bytes.toString("utf8", from, end);
    return this.#plain.toString("utf8", 0, fromNibbles(bytes, from, end, this.#plain));
  }

  #fits(length: number): boolean {
    return (this.#segments.get(this.#lastNumber)?.end ?? Infinity) + length <= this.#segmentBytes;
  }

  #mustRetire(): boolean {
    return this.#segments.size >= this.#maxSegments || this.#isSparse();
  }

  #isSparse(): boolean {
    return this.#segments.size >= MIN_SEGMENTS && this.#usedBytes < MIN_USE * this.#filledBytes();
  }

  #retireOldest(): void {
    const keeps = this.#isSparse();
    const [number, { bytes, end }] = this.#segments.entries().next().value as [number, Segment];
    this.#segments.delete(number);
    for (let start = 0, length; start < end; start += length) {
      length = lengthAt(bytes, start);
      const shelfNumber = bytes.readUIntLE(start + SHELF, 3);
      if (shelfNumber === TAKEN) continue;
      const [hash, place] = [bytes.readInt32LE(start + HASH), (number << OFFSET_BITS) | start];
      this.#index.take(hash, (other) => other === place);
      this.#usedBytes -= length;
      if (keeps) {
        const target = this.#reserve(hash, length);
        bytes.copy(target.bytes, target.end - length, start, start + length);
      } else {
        const shelf = this.#shelf(shelfNumber);
        shelf.size--;
        shelf.hasLost = true;
      }
    }
    this.#spare = bytes;
  }

  /** Makes the last `length` bytes of the segment that it gives into the record of this hash. */
  #reserve(hash: number, length: number): Segment {
    let segment = this.#segments.get(this.#lastNumber);
    if (segment === undefined || !this.#fits(length)) {
      segment = { bytes: this.#spare ?? Buffer.allocUnsafeSlow(this.#segmentBytes), end: 0 };
      this.#spare = undefined;
      this.#lastNumber = (this.#lastNumber % SEGMENT_NUMBERS) + 1;
      this.#segments.set(this.#lastNumber, segment);
    }
    this.#index.add(hash, (this.#lastNumber << OFFSET_BITS) | segment.end);
    segment.end += length;
    this.#usedBytes += length;
    return segment;
  }

  /** With the records that have been taken, and without the ends of segments that no record fitted. */
  #filledBytes(): number {
    let sum = 0;
    for (const { end } of this.#segments.values()) sum += end;
    return sum;
  }

  #shelf(number: number): OwnShelf {
    return this.#shelves[number - 1] as OwnShelf;
  }

  #hash(shelf: number, key: string): number {
    let hash = this.#seed ^ shelf;
    for (let i = 0; i < key.length; i++) {
      hash = Math.imul(hash ^ key.charCodeAt(i), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}

function lengthAt(bytes: Buffer, start: number): number {
  return HEADER_BYTES + (bytes.readUIntLE(start + BODY, 3) % IN_NIBBLES);
}
