import { hash } from "node:crypto";
import fc from "fast-check";
import { HashIndex } from "./hash-index.js";
import { PackedTexts } from "./packed-texts.js";

const mostlyDigits = fc.string({
  unit: fc.constantFrom(...'0123456789abcdef0123456789AFx-"]é🦊'),
  maxLength: 60,
  size: "max",
});
const steps = fc.array(
  fc.record({
    shelf: fc.constantFrom(0, 1),
    key: fc.oneof(fc.nat(60).map(String), fc.constantFrom("", "é", "🦊")),
    text: fc.option(fc.oneof(fc.string({ unit: "binary", maxLength: 30 }), mostlyDigits)),
  }),
  { minLength: 200, maxLength: 1_500, size: "max" },
);

test.each([0, 500, 2_000, 4_000, 40_000])(
  "in %i bytes, a text comes back as it was put, or is said to be lost",
  (max) => {
    let [found, lost] = [0, 0];
    const property = fc.property(steps, (list) => {
      const texts = new PackedTexts(max);
      const shelves = [0, 1].map(() => ({ shelf: texts.addShelf(), model: new Map<string, string>() }));
      for (const { shelf: place, key, text } of list) {
        const { shelf, model } = shelves[place]!;
        const taken = texts.take(shelf, key);
        if (taken === undefined && shelf.hasLost) lost++;
        else if (taken !== model.get(key)) throw new Error(`${key} gave ${taken}, not ${model.get(key)}`);
        else if (taken !== undefined) found++;
        model.delete(key);
        if (text === null) continue;
        texts.put(shelf, key, text);
        model.set(key, text);
      }
      expect(texts.bytes).toBeLessThanOrEqual(max);
      for (const { shelf, model } of shelves) {
        const { size } = shelf;
        expect([...model.keys()].filter((key) => texts.take(shelf, key) !== undefined)).toHaveLength(size);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
    expect({ finds: found > 0, loses: lost > 0 }).toEqual({ finds: max > 0, loses: max < 40_000 });
  },
);

test("texts that are taken and put again reuse their room, for more rounds than segments have numbers", () => {
  const texts = new PackedTexts(4_000);
  const shelf = texts.addShelf();
  texts.put(shelf, "still", "here");
  for (let i = 0; i < 60_000; i++) {
    if (i >= 50 && texts.take(shelf, `${i % 50}`) !== `text ${i - 50}`) throw new Error(`Wrong at ${i}.`);
    texts.put(shelf, `${i % 50}`, `text ${i}`);
  }
  expect(shelf).toMatchObject({ size: 51, hasLost: false });
  expect(texts.take(shelf, "still")).toBe("here");
});

test("an address with a balance takes about 50 bytes, and other text no more than its UTF-8", () => {
  function bytesOfEach(text: string) {
    const texts = new PackedTexts(800_000);
    const shelf = texts.addShelf();
    for (let i = 0; i < 5_000; i++) texts.put(shelf, `0x${hash("sha1", `${i}`)}`, text);
    return texts.bytes / shelf.size;
  }
  expect(bytesOfEach('["123456789012345678901234"]')).toBeLessThanOrEqual(60);
  expect(bytesOfEach("z".repeat(80))).toBeLessThanOrEqual(140);
});

test("clearing loses what was there", () => {
  const texts = new PackedTexts(4_000);
  const [full, empty] = [texts.addShelf(), texts.addShelf()];
  texts.put(full, "a", "1");
  texts.clear();
  expect([texts.take(full, "a"), full.size, full.hasLost, empty.hasLost]).toEqual([undefined, 0, true, false]);
  texts.put(full, "a", "2");
  expect(texts.take(full, "a")).toBe("2");
});

test("the index finds every place while it grows, among equal hashes and across its end", () => {
  const index = new HashIndex();
  const hashOf = (place: number) => (place % 7) * 1024 - (place % 300);
  const places = Array.from({ length: 3_000 }, (_, i) => i + 1);
  const take = (place: number) => index.take(hashOf(place), (other) => other === place);
  for (const place of places) index.add(hashOf(place), place);
  const some = places.filter((place) => place % 3 === 0);
  expect(some.map(take)).toEqual(some);
  expect(places.map(take)).toEqual(places.map((place) => (place % 3 === 0 ? undefined : place)));
});
