import fc from "fast-check";
import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { loadProject } from "./load-project.js";
import {
  ADDRESS,
  CONFIG,
  edit,
  FILES,
  mistakes,
  mistakesOf,
  onChain,
  SCHEMA,
  TRANSFER,
  writeProject,
} from "./project.fixture.js";

afterAll(removeFolders);

const top = (keys) => ({ "config.yaml": `${keys}\n${CONFIG}` });
const event = (text) => edit("event: Transfer", `event: ${text}`);
const abi = (text) => ({ "abis/token.json": text });

test("all mistakes in the config, schema and ABI come at once, and none twice", () => {
  const config = CONFIG.replace("start_block", "start_blok")
    .replace("f13D", "")
    .concat("          - event: Tranfser\n");
  expect(
    mistakes({
      "config.yaml": config,
      "schema.graphql": SCHEMA.replace("BigInt", "Bigint"),
      "abis/token.json": FILES["abis/token.json"].replace("uint256", "uint257"),
    }),
  ).toEqual([
    'config.yaml:4: "start_blok" is not a key here.\n  Did you mean "start_block"?',
    `config.yaml:7: address must be an address (0x and 40 hex digits), not "${ADDRESS.slice(0, -4)}".\n  It has 36 digits.`,
    'config.yaml:12: abis/token.json has no event "Tranfser".\n  Did you mean "Transfer"?',
    'schema.graphql:3: Field Balance has the type "Bigint", which is no scalar, enum or entity.\n  Did you mean "BigInt"?',
    expect.stringContaining('abis/token.json:4: "uint257" is not an ABI type.'),
  ]);
});

test("a config that is not YAML does not hide the schema's mistakes", () => {
  expect(mistakes({ ...edit("    start_block", "\tstart_block"), "schema.graphql": "type A {" })).toEqual([
    expect.stringMatching(/^config.yaml:4: This is not valid YAML.*Indent with spaces/s),
    expect.stringMatching(/^schema.graphql:1: This is not valid GraphQL/),
  ]);
});

test.each([
  [{ "config.yaml": "" }, /^config.yaml:1: This is not a config/],
  [{ "config.yaml": "name: a" }, /^config.yaml:1: The config has no chain/],
  [edit("name: tokens\n", ""), /^config.yaml:1: name is missing/],
  [edit("  - id: 1\n   ", "  -"), /^config.yaml:3: id is missing/],
  [edit("1000000", "1,000,000"), /^config.yaml:4: start_block must be a whole number.*Write 1_000_000/s],
  [edit("1000000", "12.000"), /^config.yaml:4: .*Write 12_000/s],
  [
    edit("1000000", "newest"),
    /^config.yaml:4: start_block must be a whole number from 0 to \d+ or latest, not "newest"/,
  ],
  [edit("1000000", "-1"), /^config.yaml:4: start_block must be a whole number from 0/],
  [edit("1000000", "3000000000"), /^config.yaml:4: .* to 2147483647/],
  [onChain("end_block: 5"), /^config.yaml:5: end_block "5" is before start_block "1000000"/],
  [onChain("id: 2"), /^config.yaml:5: The key "id" is already on line 3/],
  [onChain("rpc: wss://node/secret"), /^config.yaml:5: An RPC URL must start with http.*under "ws"/s],
  [onChain("rpc:\n  - for: sync"), /^config.yaml:6: url is missing/],
  [onChain("rpc:\n  - url: http://a\n    for: fallbak"), /^config.yaml:7: .*Did you mean "fallback"/s],
  [onChain("rpc: { url: 'http://a', from_block: 9, to_block: 8 }"), /^config.yaml:5: to_block is before/],
  [onChain('rpc: { url: "http://a", headers: { a: "x\\ny" } }'), /^config.yaml:5: This header/],
  [onChain("rpc: *nothing"), /^config.yaml:5: No anchor &nothing/],
  [{ "config.yaml": `${CONFIG}  - { id: 1, start_block: 0 }` }, /^config.yaml:12: Chain "1" is already on line 3/],
  [{ "config.yaml": `${CONFIG}      - name: Tokn` }, /^config.yaml:12: Contract "Tokn" is not defined.*"Token"/s],
  [
    { "config.yaml": `${CONFIG}      - { name: token, handler: a.ts, events: [] }` },
    /^config.yaml:12: .*already defined/,
  ],
  [{ "config.yaml": `${CONFIG}          - event: Transfer()` }, /^config.yaml:12: .*already has an event.*line 11/],
  [{ "config.yaml": `${CONFIG}        start_block: 1` }, /^config.yaml:12: start_block "1" is before the chain's/],
  [edit(`"${ADDRESS}"`, `\n          - ${ADDRESS}\n          - nope`), /^config.yaml:9: An item of address must be/],
  [edit(ADDRESS, `\u200b${ADDRESS}`), /^config.yaml:7: address must be.*invisible character/s],
  [edit(`"${ADDRESS}"`, `“${ADDRESS}”`), /^config.yaml:7: address must be.*straight quotes/s],
  [edit("event: Transfer", "Transfer"), /^config.yaml:11: An item of events.*Start each item with "- event: "/s],
  [edit("name: Token", "name: My Token"), /^config.yaml:6: "My Token" cannot be a contract's name/],
  [edit("name: Token", "name: __proto__"), /^config.yaml:6: "__proto__" cannot be a contract's name/],
  [edit("        handler: src/handlers.ts\n", ""), /^config.yaml:6: Contract "Token" has no handler/],
  [edit("abi_file_path", "abi"), /^config.yaml:8: "abi" is not a key here.*"abi_file_path"/s],
  [edit("        abi_file_path: abis/token.json\n", ""), /^config.yaml:10: Event "Transfer" is only a name/],
  [edit("token.json", "tokens.json"), /^config.yaml:8: abis\/tokens.json does not exist.*"token.json"/s],
  [edit("/token.json", ""), /^config.yaml:8: abis is a folder/],
  [event("Transfer\n            name: a-b"), /^config.yaml:12: "a-b" cannot be an event's name/],
  [event("A(address indexd from)"), /^config.yaml:11: This is not an event's signature/],
  [event("A(Order order)"), /^config.yaml:11: "Order" is not an ABI type/],
  [event("A(uint a) anonymous"), /^config.yaml:11: .*anonymous events are not supported/],
  [event("A(uint a, uint a)"), /^config.yaml:11: Two parameters/],
  [event("A(uint __proto__)"), /^config.yaml:11: "__proto__" cannot be the name of a parameter/],
  [event(`A(${Array(4).fill("uint indexed")})`), /^config.yaml:11: .*more than 3 indexed/],
  [event("Transfer\n            requiredEntities: [{ name: Acount }]"), /^config.yaml:12: .*no entity.*"Account"/s],
  [top("field_selection: { transaction_fields: [hsah] }"), /^config.yaml:1: .*Did you mean "hash"/s],
  [top("raw_events: maybe"), /^config.yaml:1: raw_events must be true or false, not "maybe"/],
  [top("schema: other.graphql"), /^config.yaml:1: other.graphql does not exist/],
  [top("compat: 4.0.0"), /^config.yaml:1: compat must be an Envio version/],
  [top("__proto__: { a: 1 }"), /^config.yaml:1: __proto__ cannot be a key/],
  [top("ecosystem: fuel\nhyperfuel_config: {}"), /^config.yaml:1: Sluice does not index Fuel/],
  [top("ecosystem: svm"), /^config.yaml:1: Sluice does not index Solana/],
  [top("compat: 2.32.0\ndisable_default_cross_chain: true"), /^config.yaml:2: Per-chain entities need the v3/],
  [top("storage: { postgres: false }"), /^config.yaml:1: storage.postgres cannot be false/],
  [abi('[\n  {"type": "event"},\n  {"name": "abc"},\n]\n'), /^abis\/token.json:4: This is not valid JSON/],
  [abi('[\n  {\n"a": 1\n"b": 2}]'), /^abis\/token.json:4: This is not valid JSON/],
  [abi('{"bytecode": "0x"}'), /^abis\/token.json:1: This file holds no ABI/],
  [abi(""), /^abis\/token.json:1: This file holds no ABI/],
  [abi(JSON.stringify([{ ...TRANSFER, anonymous: true }])), /^abis\/token.json:1: Event Transfer is anonymous/],
  [{ "config.yaml": "#".repeat(2 ** 23 + 1) }, /^config.yaml is larger than the limit of 8 MiB/],
  [{ "config.yaml": "a: &a [*a]" }, /^config.yaml: The config is nested more than 32/],
  [{ "config.yaml": "[".repeat(200) + "]".repeat(200) }, /^config.yaml: The config is nested more than 32/],
  [{ "config.yaml": "[".repeat(20_000) }, /^config.yaml:1: This is not valid YAML/],
  [{ "schema.graphql": `type A { a: ${"[".repeat(100_000)}` }, /^schema.graphql: .*nested too deeply/],
])("mistake %# is reported alone", (files, expected) => {
  expect(mistakes(files)).toEqual([expect.stringMatching(expected)]);
});

test("aliases that multiply are refused", () => {
  const levels = Array.from({ length: 9 }, (_, i) => `k${i + 1}: &k${i + 1} [${Array(9).fill(`*k${i}`)}]`);
  expect(mistakes({ "config.yaml": ["k0: &k0 a", ...levels].join("\n") })).toEqual([
    "config.yaml: The config has more than 500000 values.",
  ]);
});

test("reading stops after 100 mistakes", () => {
  const found = mistakes({
    "schema.graphql": Array.from({ length: 500 }, (_, i) => `type T${i} { a: Int }`).join("\n"),
  });
  expect([found.length, found.at(-1)]).toEqual([101, "Stopped after 100 mistakes."]);
});

test("a folder with no config says what to do", () => {
  expect(mistakesOf(() => loadProject({ directory: tempFolder() }, {}))).toEqual([
    expect.stringMatching(/There is no file config.yaml.*envio init/s),
  ]);
});

test("mangled files give a project or a list of mistakes, and never show a variable's value", () => {
  const rpc = "rpc:\n  - url: http://node/${KEY}\n    headers: { a: '${KEY}' }\n    from_block: ${FROM:-5}";
  const files = {
    ...FILES,
    "config.yaml": `${onChain(rpc)["config.yaml"]}          - event: Made((uint a, bool)[] indexed b)
            requiredEntities: [{ name: Account, labels: [who] }]\n`,
    "schema.graphql": `${SCHEMA}enum E { A }\ntype T @index(fields: [["e", "DESC"]]) { id: Int! e: E n: BigInt @config(precision: 9) }`,
    ".env": 'A=1\nB="two"\n',
  };
  const pieces = [
    ..."\n\t\0 :-,[]{}()\"'#&*!|@$\\é",
    "",
    "${KEY}",
    "${",
    "__proto__",
    "constructor",
    "null",
    "1e999",
    "<<: ",
    "chains",
    "id",
    "name",
  ];
  const change = fc.tuple(
    fc.constantFrom(...Object.keys(files), "config.yaml"),
    fc.nat(999),
    fc.nat(3),
    fc.constantFrom(...pieces),
  );
  const directory = tempFolder();
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) => {
      const mangled = { ...files };
      for (const [name, position, removed, piece] of changes) {
        const words = mangled[name].split(/\b/);
        words.splice(position % words.length, removed, piece);
        mangled[name] = words.join("");
      }
      writeProject(mangled, directory);
      const found = mistakesOf(() => loadProject({ directory }, { KEY: "s3cret" }));
      expect(found.join()).not.toContain("s3cret");
      outcomes.add(found.length > 0);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(outcomes.size).toBe(2);
});
