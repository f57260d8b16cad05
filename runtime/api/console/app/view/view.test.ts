import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { formatView, PAGE_SIZES, parseView, tableView, TABS } from "./view.js";

const name = fc.stringMatching(/^[A-Za-z_]\w{0,8}$/);
const text = fc.oneof(fc.string(), fc.string({ unit: "grapheme" }));
const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined });

test("every view survives its URL", () => {
  const views = fc.record({
    tab: fc.constantFrom(...TABS),
    table: maybe(name),
    filters: fc.array(fc.record({ column: name, operator: name, value: text }), { maxLength: 3 }),
    sort: maybe(fc.record({ column: name, descending: fc.boolean() })),
    page: fc.integer({ min: 1, max: 999_999 }),
    pageSize: fc.constantFrom(...PAGE_SIZES),
    row: maybe(text),
    asQuery: fc.boolean(),
  });
  fc.assert(
    fc.property(views, (view) => {
      expect(parseView(formatView(view))).toEqual(view);
    }),
    { seed: 1 },
  );
});

test.each(["?page=0", "?page=-1", "?page=1e9", "?page=99999999", "?size=1000000", "?tab=x", "?sort=", "?%zz"])(
  "%s is the default view",
  (search) => expect(parseView(search)).toEqual(tableView(undefined)),
);
