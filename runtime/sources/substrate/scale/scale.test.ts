import { TypeRegistry } from "@polkadot/types";
import fc from "fast-check";
import { accountBytes, toSs58 } from "./addresses.js";
import { Cursor, fromHex, ScaleError, toHex } from "./cursor.js";
import { Decoders } from "./decode.js";
import { encode } from "./encode.js";
import { shapeOf } from "./shape.js";
import { skipValue } from "./skip.js";
import { BYTES, compactOf, enumOf, listOf, optionOf, structOf, tupleOf, uint } from "./types.js";

const registry = new TypeRegistry();
const decoders = new Decoders((digits) => `0x${digits}`);
const OPTIONS = { seed: 8, numRuns: 200 };
const wide = (bits) =>
  fc.integer({ min: 0, max: bits }).chain((used) => fc.bigInt({ min: 0n, max: 2n ** BigInt(used) - 1n }));

const TYPE = tupleOf([
  compactOf(uint(16)),
  { kind: "int", size: 8, isSigned: true },
  listOf(optionOf(uint(2))),
  structOf("Pair", { a: uint(32), b: BYTES }),
  { kind: "text" },
]);

test("values are encoded as polkadot-js encodes them, and come back the same", () => {
  const values = fc.tuple(
    wide(128),
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.array(fc.option(fc.nat(65535), { nil: undefined })),
    fc.record({ a: wide(256), b: fc.uint8Array().map(toHex) }),
    fc.stringMatching(/^[a-zé]*$/),
  );
  const check = fc.property(values, (value) => {
    const bytes = encode(TYPE, value, "It");
    const [first, second, third, { a, b }, text] = value;
    const theirs = registry.createType("(Compact<u128>, i64, Vec<Option<u16>>, u256, Bytes, Text)", [
      first,
      second,
      third,
      a,
      b,
      text,
    ]);
    expect(toHex(bytes)).toBe(toHex(theirs.toU8a()));
    expect(decoders.whole(TYPE, bytes)).toEqual(value);
    const cursor = new Cursor(bytes);
    skipValue(cursor, TYPE);
    expect(cursor.left).toBe(0);
  });
  fc.assert(check, OPTIONS);
});

test("any bytes are either refused or exactly one value's encoding", () => {
  const type = tupleOf([compactOf(uint(4)), listOf(enumOf("E", { A: undefined, B: { kind: "bool" } }))]);
  let accepted = 0;
  const check = fc.property(fc.uint8Array({ max: 5, maxLength: 5 }), (bytes) => {
    let value;
    try {
      value = decoders.whole(type, Buffer.from(bytes));
    } catch (error) {
      return error instanceof ScaleError;
    }
    accepted++;
    return encode(type, value, "It").equals(bytes);
  });
  fc.assert(check, { ...OPTIONS, numRuns: 3000 });
  expect(accepted).toBeGreaterThan(10);
});

test.each([
  [1, false, "0x280501"],
  [1, true, "0x28a080"],
  [2, true, "0x2880a0"],
])("bits in words of %i bytes, highest first: %s", (wordSize, isMsbFirst, hex) => {
  const type = { kind: "bits", wordSize, isMsbFirst };
  expect(decoders.whole(type, fromHex(hex))).toBe("1010000010");
  expect(toHex(encode(type, "1010000010", "It"))).toBe(hex);
});

test("SS58 addresses are polkadot-js's, for any prefix", () => {
  const prefixes = fc.oneof(fc.nat(45), fc.integer({ min: 48, max: 16383 }));
  const check = fc.property(
    fc.uint8Array({ minLength: 32, maxLength: 32 }),
    fc.nat(3),
    prefixes,
    (account, zeros, ss58Format) => {
      account.fill(0, 0, zeros);
      registry.setChainProperties(registry.createType("ChainProperties", { ss58Format }));
      const address = toSs58(account, ss58Format);
      expect(address).toBe(registry.createType("AccountId", account).toString());
      expect(toHex(accountBytes(address))).toBe(toHex(account));
    },
  );
  fc.assert(check, OPTIONS);
});

test("a shape is what a handler sees, also of a type that holds itself", () => {
  function tree(name, leaf) {
    const type = enumOf(name, { Leaf: leaf });
    type.variants.push({ name: "Node", index: 1, type: listOf(structOf("Child", { child: type })) });
    return type;
  }
  expect(shapeOf(tree("Old", uint(8)))).toBe(shapeOf(tree("New", compactOf(uint(16)))));
  expect(shapeOf(tree("Old", uint(8)))).not.toBe(shapeOf(tree("Old", uint(4))));
});
