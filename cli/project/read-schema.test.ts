import { scalars } from "../../runtime/model/scalars.js";
import { removeFolders } from "../../scenarios/support/folders.js";
import { load, mistakesOf } from "./project.fixture.js";
import { readSchema } from "./read-schema.fixture.js";

afterAll(removeFolders);

test("every scalar, alone and in a list", () => {
  const names = Object.keys(scalars);
  const [{ fields }] = readSchema(
    `type A { id: ID! ${names.map((name) => `a${name}: ${name} b${name}: [${name}!]!`)} }`,
  ).entities;
  expect(fields.slice(1).map(({ type, list, nullable }) => [type.scalar, list, nullable])).toEqual(
    names.flatMap((name) => [
      [name, false, true],
      [name, true, false],
    ]),
  );
});

test("relations, enums, directives and descriptions", () => {
  const { entities, enums } = readSchema(
    `scalar BigInt
    enum Side { BUY SELL }
    "A pool" type Pool @entity @shared {
      id: BigInt! @config(precision: 30) @index
      "Its trades" trades: [Trade!]! @derivedFrom(field: "mainPool")
    }
    type Trade @internal @index(fields: ["side", ["priceUSD", "DESC"]]) @index(fields: ["mainPool"]) {
      id: Int!
      mainPool: Pool @index
      side: Side!
      "Dollars" priceUSD: BigDecimal! @config(precision: 10, scale: 2)
    }`,
    { snakeCaseColumns: true },
  );
  expect(enums).toEqual([{ name: "Side", typeName: "side", values: ["BUY", "SELL"] }]);
  expect(entities).toMatchObject([
    {
      description: "A pool",
      shared: true,
      internal: false,
      indexes: [],
      derived: [{ name: "trades", description: "Its trades", entity: "Trade", field: "mainPool_id" }],
    },
    {
      shared: false,
      internal: true,
      fields: [
        { name: "id", type: { scalar: "Int" } },
        {
          name: "mainPool_id",
          property: "mainPool_id",
          column: "main_pool_id",
          nullable: true,
          type: { scalar: "BigInt", precision: 30 },
          relation: { name: "mainPool", apiName: "mainPool", entity: "Pool" },
        },
        { type: { kind: "enum", enum: enums[0] } },
        { column: "price_usd", description: "Dollars", type: { precision: 10, scale: 2 } },
      ],
      indexes: [
        [{ column: "main_pool_id", descending: false }],
        [
          { column: "side", descending: false },
          { column: "price_usd", descending: true },
        ],
      ],
    },
  ]);
});

test("before version 3, looser lists pass", () => {
  const text = 'type A { id: ID! tags: [String] peers: [A!]! parent: String child: A @derivedFrom(field: "parent") }';
  expect(readSchema(text).entities[0]).toMatchObject({
    fields: [{}, { name: "tags", list: true }, { name: "peers", list: true, type: { scalar: "ID" } }, {}],
    derived: [{ name: "child", field: "parent" }],
    indexes: [[{ column: "parent" }]],
  });
  expect(mistakesOf(() => readSchema(text, { compat: "3" }))).toHaveLength(3);
});

const field = (text) => `type A { id: ID!\n${text} }`;
const beside = (text) => `type A { id: ID! }\n${text}`;
const entity = (name) => beside(`type ${name} { id: ID! }`);

test.each([
  [beside("type B { a: Int }"), "has no id"],
  [beside("type B { id: ID }"), "The id of B must be one of"],
  [beside("type B { id: Float! }"), "The id of B must be one of"],
  [beside("extend type A { a: Int }"), '"extend" is not supported'],
  [entity("A"), "entity A is defined twice"],
  [entity("a"), 'both have the TypeScript type "A"'],
  [entity("A_aggregate"), 'generated for "A"'],
  [entity("A_by_pk"), 'generated for "A"'],
  [entity("A_pkey"), 'generated for "A"'],
  [entity("String_comparison_exp"), 'generated for "String"'],
  [entity("_meta"), "Sluice has a table"],
  [entity("chain_metadata"), "Sluice has a table"],
  [entity("raw_events"), "Sluice has a table"],
  [entity("sluice_x"), "start with sluice_"],
  [entity("log"), "context.log"],
  [entity("BigInt"), "it is a scalar"],
  [entity("__proto__"), "starts with __"],
  [entity("B".repeat(64)), "has 64 bytes"],
  [beside("enum Numeric { X }"), 'has a type "numeric"'],
  ["type my_side { id: ID! }\nenum My_Side { X }", 'both have the PostgreSQL type "my_side"'],
  [beside("enum E { X X }"), "value X is defined twice"],
  [beside("enum E"), "has no values"],
  [field("owner: A owner_id: String"), 'both have the column "owner_id"'],
  [field("a: Int a: Int"), "field a is defined twice"],
  [field(`${"a".repeat(61)}: A`), "has 64 bytes"],
  [field("__proto__: Int"), "starts with __"],
  [field("xmin: Int"), "every PostgreSQL table has"],
  [field("_and: Int"), "another meaning"],
  [field("a: constructor"), "no scalar, enum or entity"],
  [field("a: Int8"), 'Did you mean "BigInt"?'],
  [field("a: [[Int!]!]!"), "list of lists"],
  [field("a(b: Int): Int"), "cannot take arguments"],
  [field('owner: A all: [A!]! @derivedFrom(field: "ownr")'), 'Did you mean "owner"?'],
  [field('n: Int all: [A!]! @derivedFrom(field: "n")'), "A.n cannot hold the id"],
  [field("all: [A!]! @derivedFrom"), "names no field"],
  [field('all: [Int!]! @derivedFrom(field: "id")'), "must list an entity"],
  [field('all: [A!]! @derivedFrom(field: "id") @index'), "cannot go on a derived field"],
  [field('all: [A!]! @derivedFrom(field: "id") all_aggregate: Int'), 'GraphQL field "all_aggregate"'],
  [field("a: Int @config(precision: 3)"), "only to BigInt and BigDecimal"],
  [field("a: BigInt @config(precision: 1001)"), "from 1 to 1000"],
  [field("a: BigDecimal @config(precision: 3)"), "needs a scale"],
  [field("a: Int @shared"), "goes on a type"],
  [beside('type B @index(fields: ["x"]) { id: ID! }'), 'has no field "x"'],
  [beside('type B @index(fields: [["id", "UP"]]) { id: ID! }'), '"ASC" or "DESC"'],
  [beside("// comment"), "comments start with #"],
])("refuses %j", (text, expected) => {
  const found = mistakesOf(() => readSchema(text));
  expect(found).toEqual([expect.stringContaining(expected)]);
  expect(found[0]).toMatch(/^schema.graphql:2: /);
});

test("clashes that only some naming rules cause", () => {
  const causes = (text, options) => [
    readSchema(text).entities.length,
    mistakesOf(() => readSchema(text, options)).join(),
  ];
  expect(causes(field("aB: Int a_b: Int"), { snakeCaseColumns: true })).toEqual([
    1,
    expect.stringContaining('column "a_b"'),
  ]);
  expect(causes(field("Ab: Int ab: Int"), { compat: "1" })).toEqual([1, expect.stringContaining('handlers "ab"')]);
  expect(causes(entity("Log"), { compat: "0.0.8" })).toEqual([2, expect.stringContaining("context.log")]);
});

test("warns about what is ignored", () => {
  const schema = "type A @storage(clickhouse: true) { id: ID!\na: Int @indexed }\nunion U = A";
  expect([...load({ "schema.graphql": schema }).warnings].sort()).toEqual([
    expect.stringContaining("schema.graphql:1: @storage is ignored"),
    expect.stringMatching(/^schema.graphql:2: .*Did you mean @index\?/),
    expect.stringContaining("schema.graphql:3: This is neither"),
  ]);
  expect(load({ "schema.graphql": "# later\n" }).warnings).toEqual([expect.stringContaining("has no entities")]);
});
