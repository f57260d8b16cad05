import type { Anvil } from "../support/anvil.js";
import type { TestDatabase } from "../support/postgres.js";
import { compile } from "../support/solc.js";

const SOURCE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;
contract Shelf {
  event Stocked(uint32 indexed slot, int256 amount, string label, bytes data, bool isFull);
  event Cleared(uint32 indexed slot);
  constructor() { emit Stocked(0, 0, "", "", false); }
  function stock(uint32 slot, int256 amount, string calldata label) external {
    emit Stocked(slot, amount, label, abi.encodePacked(slot), true);
  }
  function clear(uint32 slot) external { emit Cleared(slot); }
}
contract Depot {
  event Built(address shelf, uint8 number);
  Shelf[] shelves;
  function build() external { shelves.push(new Shelf()); emit Built(address(shelves[shelves.length - 1]), uint8(shelves.length)); }
  function stock(uint256 i, uint32 slot, int256 amount, string calldata label) external { shelves[i].stock(slot, amount, label); }
  function clear(uint256 i, uint32 slot) external { shelves[i].clear(slot); }
}`;

/** Each field's type, and what the handler gives it. */
const VALUES = {
  ident: ["ID", "event.srcAddress"],
  label: ["String", "label"],
  data: ["Bytes", "data"],
  slot: ["Int", "-Number(slot)"],
  ratio: ["Float", "Number(amount) / 3"],
  isFull: ["Boolean", "isFull"],
  amount: ["BigInt", "amount"],
  price: ["BigDecimal", "new BigDecimal(String(amount)).shiftedBy(-30)"],
  seenAt: ["Timestamp", "new Date(1_700_000_000_123 + Number(slot))"],
  extra: ["Json", "{ label, sizes: [1.5, null] }"],
  grade: ["StockGrade", 'isFull ? "Full" : "EMPTY"'],
  boundedAmount: ["BigInt", "amount", "@config(precision: 78)"],
  roundedPrice: ["BigDecimal", 'new BigDecimal("-1.005").times(Number(slot))', "@config(precision: 10, scale: 2)"],
};

function entity(name: string, shape: (type: string) => string, wrap: (value: string) => string, ...without: string[]) {
  const fields = Object.entries(VALUES).filter(([, [type]]) => !without.includes(type!));
  const declared = fields.map(([field, [type, , config = ""]]) => `${field}: ${shape(type!)} ${config}`);
  const given = fields.map(([field, [, value]]) => `${field}: ${wrap(value!)}`);
  return {
    type: `type ${name} { id: ID! ${declared.join(" ")} }`,
    set: `context.${name}.set({ id, ${given.join(", ")} });`,
    remove: `context.${name}.deleteUnsafe(id);`,
  };
}

const [plain, orNothing] = [(value: string) => value, (value: string) => `isFull ? ${value} : undefined`];
const twice = (value: string) => `[${value}, ${value}]`;
/** Envio has no lists of these. */
const NO_LISTS = ["Boolean", "Timestamp"];
const ENTITIES = [
  entity("Needed", (type) => `${type}!`, plain),
  entity("Optional", plain, orNothing),
  entity(
    "Lists",
    (type) => `[${type}!]!`,
    (value) => `isFull ? ${twice(value)} : []`,
    ...NO_LISTS,
  ),
  entity(
    "OptionalLists",
    (type) => `[${type}!]`,
    (value) => orNothing(twice(value)),
    ...NO_LISTS,
  ),
];

const SCHEMA = `
enum StockGrade { Full EMPTY }
type Shelf { id: Int! address: String! @index items: [Item!]! @derivedFrom(field: "homeShelf") }
type Item { id: BigInt! homeShelf: Shelf! lastValues: Needed writeCount: Int! }
type lowerCase { id: String! item: Item! tokenURI: String ERC20Name: String token0Price: Int anyJson: Json! }
${ENTITIES.map(({ type }) => type).join("\n")}`;

const HANDLERS = `import { BigDecimal, indexer } from "envio";

indexer.contractRegister({ contract: "Depot", event: "Built" }, async ({ event, context }) => {
  context.chain.Shelf.add(event.params.shelf);
});
indexer.onEvent({ contract: "Depot", event: "Built" }, async ({ event, context }) => {
  context.Shelf.set({ id: Number(event.params.number), address: event.params.shelf });
});
indexer.onEvent({ contract: "Shelf", event: "Stocked" }, async ({ event, context }) => {
  const { slot, amount, label, data, isFull } = event.params;
  const id = String(slot);
  ${ENTITIES.map(({ set }) => set).join("\n  ")}
  const [shelf] = await context.Shelf.getWhere({ address: { _eq: event.srcAddress } });
  const writeCount = ((await context.Item.get(slot))?.writeCount ?? 0) + 1;
  context.Item.set({ id: slot, homeShelf_id: shelf?.id ?? 0, lastValues_id: isFull ? id : undefined, writeCount });
  context.LowerCase.set({ id, item_id: slot, anyJson: [{}, "text", 7, [1]][Number(slot)] });
});
indexer.onEvent({ contract: "Shelf", event: "Cleared" }, async ({ event, context }) => {
  const id = String(event.params.slot);
  ${ENTITIES.map(({ remove }) => remove).join("\n  ")}
  context.Item.deleteUnsafe(event.params.slot);
});`;

/** Plays a history on a new chain, and gives the files of a v3 project for it. `settings` go on top of its config. */
export async function stageDepot(anvil: Anvil): Promise<(settings?: string) => Record<string, string>> {
  const depot = await anvil.deploy(compile(SOURCE).Depot!);
  await depot.write("build");
  await depot.write("stock", [0, 1, 1, "overwritten"]);
  await depot.write("build");
  await depot.write("stock", [1, 1, -(2n ** 255n), `"a", {b} \\ 'é'\t😀\n`]);
  await depot.write("stock", [0, 2, 2, "deleted"]);
  await depot.write("stock", [0, 3, 3, "deleted and set again"]);
  for (const slot of [2, 3, 9]) await depot.write("clear", [0, slot]);
  const { blockNumber } = await depot.write("stock", [1, 3, 10, "NULL"]);
  return (settings = "") => ({
    "package.json": '{ "type": "module" }',
    "schema.graphql": SCHEMA,
    "src/handlers/depot.ts": HANDLERS,
    "config.yaml": `name: depot
${settings}
chains:
  - id: ${anvil.chainId}
    start_block: 0
    end_block: ${blockNumber}
    rpc: [{ url: "${anvil.url}", for: sync }]
    contracts:
      - name: Depot
        address: "${depot.address}"
        events: [{ event: "Built(address shelf, uint8 number)" }]
      - name: Shelf
        events:
          - event: Stocked(uint32 indexed slot, int256 amount, string label, bytes data, bool isFull)
          - event: Cleared(uint32 indexed slot)
`,
  });
}

/** A line for each table's key, and for each column: its name, its type, and its text in each row, by id. */
export async function describeTables({ rows }: TestDatabase): Promise<string[]> {
  const lines: string[] = [];
  for (const [, table] of SCHEMA.matchAll(/^type (\w+)/gm)) {
    const name = `"${table}"`;
    const [{ key }] = await rows(
      "select pg_get_constraintdef(oid) as key from pg_constraint where contype = 'p' and conrelid = $1::regclass",
      [name],
    );
    lines.push(`${table}: ${key}`);
    const columns = await rows(
      `select attname, format_type(atttypid, atttypmod) || case when attnotnull then '!' else '' end as type
       from pg_attribute where attrelid = $1::regclass and attnum > 0 order by attnum`,
      [name],
    );
    for (const { attname, type } of columns) {
      const inUtc = type.startsWith("timestamp") && !type.includes("[]") ? "at time zone 'UTC'" : "";
      const cells = await rows(`select ("${attname}" ${inUtc})::text as text from ${name} order by id`);
      lines.push(`  ${attname} ${type} ${JSON.stringify(cells.map(({ text }) => text))}`);
    }
  }
  return lines;
}
