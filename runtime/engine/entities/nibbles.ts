// Most of a row's text is digits: amounts, addresses and hashes. Here each takes half a byte. The nibble 15 is followed
// by a place in `COMMON`, or by another 15 and a byte of UTF-8.

const DIGITS = Buffer.from("0123456789abcde");
const COMMON = Buffer.from('fABCDEFx-_.,"[]');
const ESCAPE = 15;

/** By byte: its nibbles, and how many bits they are. */
const CODES = new Uint16Array(256);
const WIDTHS = new Uint8Array(256);
for (let byte = 0; byte < 256; byte++) {
  const [digit, common] = [DIGITS.indexOf(byte), COMMON.indexOf(byte)];
  CODES[byte] = digit >= 0 ? digit : common >= 0 ? 0xf0 | common : 0xff00 | byte;
  WIDTHS[byte] = digit >= 0 ? 4 : common >= 0 ? 8 : 16;
}

/** Writes the first `length` bytes of `from` to `to`. Gives how many bytes that took, unless it saves none. */
export function toNibbles(from: Buffer, length: number, to: Buffer): number | undefined {
  let size = 0;
  let pending = 0;
  let bits = 0;
  for (let i = 0; i < length && size < length; i++) {
    const byte = from[i] ?? 0;
    const width = WIDTHS[byte] ?? 0;
    pending = (pending << width) | (CODES[byte] ?? 0);
    for (bits += width; bits >= 8; bits -= 8) to[size++] = pending >>> (bits - 8);
  }
  // An escape with nothing after it fills the last byte.
  if (bits > 0) to[size++] = (pending << 4) | ESCAPE;
  return size < length ? size : undefined;
}

/** The reverse. Gives how many bytes it wrote. */
export function fromNibbles(from: Buffer, start: number, end: number, to: Buffer): number {
  const nibble = (at: number): number => ((from[at >> 1] ?? 0) >> (at & 1 ? 0 : 4)) & 15;
  let size = 0;
  for (let at = 2 * start; at < 2 * end;) {
    const first = nibble(at++);
    if (first !== ESCAPE) to[size++] = DIGITS[first] ?? 0;
    else if (at < 2 * end) {
      const second = nibble(at++);
      to[size++] = second === ESCAPE ? (nibble(at++) << 4) | nibble(at++) : (COMMON[second] ?? 0);
    }
  }
  return size;
}
