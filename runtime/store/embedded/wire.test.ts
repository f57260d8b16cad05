import fc from "fast-check";
import { MessageReader, ProtocolError, encode } from "./wire.js";

test("messages come out whole wherever the stream is cut", () => {
  const bodies = fc.array(fc.uint8Array({ maxLength: 40 }), { maxLength: 8 });
  const sizes = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 });
  const property = fc.property(bodies, sizes, (bodies, sizes) => {
    const sent = bodies.map((body) => encode("d", Buffer.from(body)));
    const stream = Buffer.concat(sent);
    const reader = new MessageReader();
    const read = [];
    for (let at = 0, i = 0; at < stream.length; i++) {
      reader.push(stream.subarray(at, (at += sizes[i % sizes.length])));
      for (let message; (message = reader.next());) read.push(message.bytes);
    }
    expect(read).toEqual(sent);
    expect(reader.bufferedBytes).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});

test.each([3, -1, 101])("the length %d is refused before its body has come", (length) => {
  const header = Buffer.from("Q....");
  header.writeInt32BE(length, 1);
  const reader = new MessageReader();
  reader.push(header);
  expect(() => reader.next(100)).toThrow(ProtocolError);
});

test("any bytes give messages that are their start, and at worst a ProtocolError", () => {
  const property = fc.property(fc.array(fc.constantFrom(0, 0, 0, 0, 4, 6, 81, 255), { minLength: 20 }), (bytes) => {
    const reader = new MessageReader();
    reader.push(Buffer.from(bytes));
    const read = [];
    try {
      for (let message; (message = reader.next(100));) read.push(...message.bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(ProtocolError);
    }
    expect(read).toEqual(bytes.slice(0, read.length));
  });
  fc.assert(property, { seed: 1, numRuns: 1_000 });
});
