import { createHash } from "node:crypto";
import { BigNumber } from "bignumber.js";
import fc from "fast-check";
import type { Row } from "../../runtime/model/row.js";
import { describeEngine, type Setup } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom("", "NULL", "\\N", '{"a",b}', "a\tb\r\n\\.\n", "a\0b", "\ud800", "'); --"),
);
const decimal = fc
  .tuple(fc.bigInt(), fc.integer({ min: -40, max: 40 }))
  .map(([digits, power]) => new BigNumber(`${digits}e${power}`));
const arbitraries: Record<string, fc.Arbitrary<unknown>> = {
  String: text,
  Bytes: fc.constantFrom("0x", "0x00ff"),
  Int: fc.integer(),
  Float: fc.double(),
  Boolean: fc.boolean(),
  BigInt: fc.oneof(fc.bigInt(), fc.constant(2n ** 256n - 1n)),
  BigDecimal: decimal,
  Timestamp: fc.date({ min: new Date("0001-01-01T00:00:00Z"), noInvalidDate: true }),
  Json: fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.dictionary(text, text)),
  Mood: fc.constantFrom("HAPPY", "sad"),
};
const fields = [
  ...Object.entries(arbitraries).flatMap(([type, values]) => [
    { name: `one${type}`, type: `${type}!`, values },
    { name: `maybe${type}`, type, values: fc.option(values) },
    { name: `many${type}`, type: `[${type}!]`, values: fc.option(fc.array(values, { maxLength: 3 })) },
  ]),
  { name: "price", type: "BigDecimal! @config(precision: 130, scale: 2)", values: decimal },
];
const everyType = `enum Mood { sad HAPPY } type Thing { id: ID! ${fields.map(({ name, type }) => `${name}: ${type}`).join(" ")} }`;
const thing = fc.record(Object.fromEntries(fields.map(({ name, values }) => [name, values])));

/** Shows the order of keys, and every digit. */
const exactly = (rows: unknown) =>
  JSON.stringify(
    rows,
    (_, value) => (["bigint", "number"].includes(typeof value) ? `${typeof value} ${value}` : value),
    1,
  );

describeEngine("values in the database", (harness) => {
  function project(schema: string, entity: string) {
    const chain = new ScriptedChain();
    const read: (Row | undefined)[] = [];
    const setup: Setup = {
      schema,
      chains: [chain],
      handlers: {
        "Token.Set": { handle: ({ row }, db) => db[entity]!.set(row) },
        "Token.Get": {
          preload: ({ id }, db) => db[entity]!.get(id as string),
          handle: async ({ id }, db) => read.push(await db[entity]!.get(id as string)),
        },
      },
    };
    const write = (rows: object[]) => chain.mine(rows.map((row) => ({ address: "token", event: "Set", row })));
    /** Indexes what is mined in a new run, and gives the rows as a handler then sees them. */
    async function get(ids: unknown[]) {
      chain.mine(ids.map((id) => ({ address: "token", event: "Get", id })));
      await harness.sync(setup);
      return read.splice(0);
    }
    return { chain, setup, read, write, get };
  }

  test("every type reads back as it was in memory: after COPY, after an upsert and after a rollback", async () => {
    await harness.rows("alter role postgres set timezone = 'Europe/Amsterdam'");
    await harness.rows("alter role postgres set extra_float_digits = 0");
    await harness.rows(
      "select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'sluice' and pid <> pg_backend_pid()",
    );
    const { chain, write, get } = project(everyType, "Thing");
    const sample = (seed: number) =>
      fc.sample(thing, { seed, numRuns: 250 }).map((row, i) => ({ ...row, id: `\t${i}\\` }));
    const ids = sample(1).map(({ id }) => id);

    write(sample(1));
    const copied = exactly(await get(ids));
    expect(exactly(await get(ids))).toBe(copied);

    const ancestor = chain.height;
    write(sample(2));
    const upserted = exactly(await get(ids));
    expect(upserted).not.toBe(copied);
    expect(exactly(await get(ids))).toBe(upserted);

    chain.forkAfter(ancestor);
    chain.mineEmpty(5);
    expect(exactly(await get(ids))).toBe(copied);
  });

  test("every type reads back from a packed row as it was in memory", async () => {
    const rows = fc.sample(thing, { seed: 2, numRuns: 100 }).map((row, i) => ({ ...row, id: `é ${i}` }));
    const kept = project(everyType, "Thing");
    kept.write(rows);
    const expected = await kept.get(rows.map(({ id }) => id));

    const { chain, setup, read } = project(everyType, "Thing");
    const get = ({ id }: { id: string }) => ({ address: "token", event: "Get", id });
    chain.mine([get({ id: "none" })]);
    for (const row of rows) chain.mine([{ address: "token", event: "Set", row }]);
    chain.mine(rows.map(get));
    const limits = { cachedRows: 0, commitRows: 1, maxUnwrittenRows: 1 };
    const { load } = await harness.sync({ ...setup, limits, project: { batchSize: 1 } }, { reset: true });
    expect(load).not.toHaveBeenCalled();
    expect(exactly(read.slice(1))).toBe(exactly(expected));
  });

  test("columns have Envio's names and types, reserved words among them", async () => {
    const { write, get } = project(
      `enum Kind { A } type User { id: ID!, from: User!, order: Int, type: Kind!, select: [Boolean!]!, user: BigInt!,
        table: Float!, end: Timestamp!, all: Json!, limit: BigDecimal! @config(precision: 5, scale: 2) }`,
      "User",
    );
    const row = {
      id: "a",
      from_id: "b",
      type: "A",
      select: [true],
      user: 2n ** 256n - 1n,
      table: 0.5,
      end: new Date(0),
      all: {},
    };
    write([{ ...row, limit: new BigNumber("1.005") }]);
    await get([]);
    expect(await get(["a"])).toEqual([{ ...row, limit: new BigNumber("1.01") }]);
    const columns = await harness.rows(`select attname || ' ' || replace(format_type(atttypid, atttypmod), '$.', '')
      || case when attnotnull then '!' else '' end as text from pg_attribute where attrelid = '$."User"'::regclass and attnum > 0`);
    expect(columns.map(({ text }) => text).join(", ")).toBe(
      "id text!, from_id text!, order integer, type kind!, select boolean[]!, user numeric!, table double precision!, " +
        "end timestamp with time zone!, all jsonb!, limit numeric(5,2)!",
    );
  });

  test("NUL is dropped and broken text is replaced, in ids, text, lists and JSON alike", async () => {
    const { write, get } = project("type Note { id: ID!, text: String!, list: [String!]!, json: Json! }", "Note");
    const [dirty, clean] = ["a\0b\ud800", "ab\ufffd"];
    write([{ id: dirty, text: dirty, list: [dirty], json: { [dirty]: [dirty] } }]);
    await get([]);
    expect(await get([dirty])).toEqual([{ id: clean, text: clean, list: [clean], json: { [clean]: [clean] } }]);
  });

  test.each([
    [{ count: 2 ** 31 }, `Sum 'a': the field "count" must be a whole number from -2147483648 to 2147483647`],
    [{ count: undefined }, `the field "count" must be a whole number`],
    [{ small: 1000n }, `Sum 'a': the field "small" must be a bigint of at most 3 digits, not 1000n.`],
    [{ rate: new BigNumber("1e-1743076401").plus("1e200000") }, `the field "rate" must be a BigDecimal with at most`],
    [{ json: { amount: 1n } }, `the field "json" must be a JSON value`],
    [{ id: "x".repeat(2601) }, "an id may have at most 2600 bytes"],
  ])("a value that its column cannot hold names entity, id and field (%#)", async (values, message) => {
    const schema =
      "type Sum { id: ID!, count: Int!, small: BigInt @config(precision: 3), rate: BigDecimal, json: Json }";
    const { write, get } = project(schema, "Sum");
    write([{ id: "a", count: 1, ...values }]);
    await expect(get([])).rejects.toThrow(message);
  });

  test("70,000 rows are written and looked up with no limit on parameters, and one id twice is the later write", async () => {
    const { write, get } = project("type Note { id: ID!, n: Int! }", "Note");
    const ids = Array.from({ length: 70_000 }, (_, i) => `${i}`);
    write([...ids.map((id) => ({ id, n: 1 })), { id: "0", n: 2 }]);
    await get([]);
    write(ids.slice(1).map((id) => ({ id, n: 2 })));
    await get([]);
    expect((await get(ids)).filter((row) => row?.n === 2)).toHaveLength(70_000);
  });

  test.each(["before", "after"])("a 23 KB value in an indexed field is stored, %s the index is built", async (when) => {
    const name = "N".repeat(60);
    const schema = `type ${name} @index(fields: ["n", "text"]) { id: ID!, n: Int! @index, text: String! @index }`;
    const { chain, setup, write } = project(schema, name);
    const long = Array.from({ length: 360 }, (_, i) => createHash("sha256").update(`${i}`).digest("hex")).join("");
    if (when === "before") write([{ id: "a", n: 1, text: long }]);
    const run = await harness.start(setup);
    await run.synced();
    await run.store.buildIndexes();
    write([{ id: "a", n: 1, text: long }]);
    await run.synced([chain]);
    expect(await harness.column(name, "text")).toEqual({ a: long });
    const query =
      "select substring(indexdef from 'USING .*') as kind from pg_indexes where schemaname = $1 and tablename = $2";
    const kinds = (await harness.rows(query, [harness.schemaName, name])).map(({ kind }) => kind).sort();
    expect(kinds).toEqual(["USING btree (id)", "USING btree (n)", "USING hash (text)", "USING hash (text)"]);
  });
});
