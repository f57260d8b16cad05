import { removeFolders } from "../../scenarios/support/folders.js";
import { CONFIG, load, mistakes, TRANSFER } from "./project.fixture.js";

afterAll(removeFolders);

const to = { name: "to", type: "address" };
const ABI = [
  TRANSFER,
  { type: "function", name: "burn", inputs: [{ name: "", type: "uint256" }], outputs: [] },
  { type: "function", name: "mint", inputs: [to] },
  { type: "function", name: "mint", inputs: [to, { name: "data", type: "bytes" }] },
];

const withCalls = (calls: string[], config = CONFIG) => ({
  "config.yaml": `${config}        calls:\n${calls.map((call) => `          - ${call}\n`).join("")}`,
  "abis/token.json": JSON.stringify(ABI),
});

test("a call is a name in the ABI, or a signature as Solidity has it", () => {
  const signature =
    "function swap((uint a, bytes b)[] calldata steps, address payable to) external returns (uint, bool ok);";
  const files = withCalls(["call: burn", `{ call: "${signature}", name: trade, internal: true }`]);
  const steps = { name: "steps", type: "tuple[]", components: [{ type: "uint256" }, { type: "bytes" }] };
  expect(load(files).project.contracts[0]?.calls).toMatchObject([
    { name: "burn", paramNames: ["_0"], internal: false },
    {
      name: "trade",
      internal: true,
      abi: { name: "swap", inputs: [steps, to], outputs: [{ type: "uint256" }, { name: "ok", type: "bool" }] },
    },
  ]);
});

test("a contract with calls needs no events", () => {
  expect(mistakes(withCalls(["call: burn"], CONFIG.replace(/ +events:.*/s, "")))).toEqual([]);
});

test.each([
  ["call: brun", 'abis/token.json has no function "brun".', "burn"],
  ["call: mint", 'has several functions "mint".', "mint(address) or mint(address,bytes)"],
  ["call: burn(uint256", "This is not a function's signature.", "Write it like transfer("],
  ["call: burn(uint256) gives (bool)", "This is not a function's signature.", ""],
  ["call: burn(Amount amount)", '"Amount" is not an ABI type.', ""],
  ["call: pay(uint a, uint a)", "Two parameters of", ""],
  ["{ call: burn, name: 2x }", '"2x" cannot be a call\'s name.', ""],
  ["{ call: burn, internal: maybe }", "internal must be true or false", ""],
  ["name: burn", "call is missing.", ""],
])("%s is refused at its line", (call, message, hint) => {
  const found = mistakes(withCalls([call]));
  expect(found).toEqual([expect.stringMatching(/^config.yaml:13\b/)]);
  expect(found[0]).toContain(message);
  expect(found[0]).toContain(hint);
});

test("two calls cannot share a name, and v1 has none", () => {
  expect(mistakes(withCalls(["call: burn", "call: burn()"]))).toEqual([expect.stringContaining("on line 13")]);
  expect(mistakes(withCalls(["call: burn"], `compat: 1.3.1\n${CONFIG}`))).toEqual([
    expect.stringContaining("Call handlers need the v2 or v3 handler API."),
  ]);
});
