import fc from "fast-check";
import { toEventSelector } from "viem";
import { removeFolders, tempFolder } from "../../../scenarios/support/folders.js";
import { loadProject } from "../../project/load-project.js";
import { indexableEvents } from "../abi-events.js";
import { importedFiles } from "./imported-files.js";

afterAll(removeFolders);

const deployments = [{ chainId: 1, address: `0x${"1".repeat(40)}`, startBlock: 5 }];

function load(contracts: { name: string; abi: unknown[] }[]) {
  const notes: string[] = [];
  const note = (line: string) => void notes.push(line);
  const files = importedFiles(
    contracts.map(({ name, abi }) => ({ name, events: indexableEvents(abi, note), deployments })),
  );
  const { project, warnings } = loadProject({ directory: tempFolder(Object.fromEntries(files)) }, {});
  return { project, warnings, notes };
}

const WORDS = `id ID chainId true null Null xmin _and __typename __proto__ constructor indexed payable memory tuple
  anonymous event class a A a_b a_aggregate aggregate _0 _1 $ $a mockEventData BigDecimal Date`.split(/\s+/);
const identifier = fc.constantFrom(...WORDS.filter((word) => word !== "__proto__"), "x".repeat(70), "x".repeat(71));
const anyName = fc.oneof(
  identifier,
  fc.constantFrom("", "__proto__", "${HOME}", '"; #\n', "1é"),
  fc.string({ unit: "binary" }),
);
const lists = fc.constantFrom("", "", "[]", "[2]", "[][3]");
const { parameter } = fc.letrec((tie) => ({
  parameter: fc.oneof(
    { maxDepth: 2 },
    fc.record({
      name: anyName,
      type: fc
        .tuple(fc.constantFrom("uint8", "address", "string", "bool", "bytes4"), lists)
        .map((parts) => parts.join("")),
    }),
    fc.record({
      name: anyName,
      type: lists.map((list) => `tuple${list}`),
      components: fc.array(tie("parameter"), { minLength: 1, maxLength: 3 }),
    }),
  ),
}));
const event = fc.tuple(identifier, fc.array(parameter, { maxLength: 5 }), fc.nat(3)).map(([name, inputs, topics]) => ({
  type: "event",
  name,
  inputs: inputs.map((input, at) => ({ ...input, indexed: at < topics })),
}));

test("any names and types give a project that loads, and listens for the same logs", () => {
  const logs = (abi) => `${toEventSelector(abi)} ${abi.inputs.map(({ indexed }) => indexed)}`;
  const contract = fc.record({ name: anyName, abi: fc.array(event, { minLength: 1, maxLength: 6 }) });
  fc.assert(
    fc.property(fc.array(contract, { minLength: 1, maxLength: 3 }), (contracts) => {
      const { project, warnings, notes } = load(contracts);
      expect([...warnings, ...notes]).toEqual([]);
      expect(project.contracts.map(({ triggers }) => triggers.map(({ abi }) => logs(abi)))).toEqual(
        contracts.map(({ abi }) => [...new Set(abi.map(logs))]),
      );
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("each event that cannot be indexed is named, and the rest are kept", () => {
  const moved = (...indexed: boolean[]) => ({
    type: "event",
    name: "Moved",
    inputs: indexed.map((one) => ({ type: "uint256", indexed: one })),
  });
  const abi = [
    { type: "event", name: "Hidden", anonymous: true, inputs: [] },
    { type: "event", name: "a b", inputs: [] },
    { type: "event", name: "Odd", inputs: [{ type: "fixed128x18" }] },
    moved(true, false),
    moved(false, true),
    moved(true, true),
  ];
  const { project, notes } = load([{ name: "A", abi }]);
  expect(notes).toEqual(
    [/"Hidden".*anonymous/, /"a b".*identifier/, /"Odd".*fixed128x18/, /"Moved".*cannot be told/].map((note) =>
      expect.stringMatching(note),
    ),
  );
  expect(project.schema.entities.map(({ name }) => name)).toEqual(["A_Moved", "A_Moved_2"]);
});
