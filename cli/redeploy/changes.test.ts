import { changesBetween } from "../../runtime/store/changes.js";
import { type Deployment, deploymentOf } from "../../runtime/store/deployment.js";
import { chooseVersion } from "../../runtime/store/versions/choose-version.js";
import type { Version } from "../../runtime/store/versions/versions.js";
import { removeFolders } from "../../scenarios/support/folders.js";
import { CONFIG, load } from "../project/project.fixture.js";
import { readHandlerCode } from "./handler-code.js";

afterAll(removeFolders);

const BURN = 'call: "burn(uint256 amount) returns (bool)"';

const withCalls = (...calls: string[]) =>
  deploymentOf(load({ "config.yaml": `${CONFIG}        calls: [${calls.map((call) => `{ ${call} }`)}]\n` }).project);

describe("a change of a contract's calls", () => {
  const traced = `${BURN}, internal: true`;
  test.each([
    ["one more", [BURN], [BURN, "call: mint()"], "call mint is new"],
    ["one less", [BURN, "call: mint()"], [BURN], "call mint is gone"],
    ["an argument's type", [BURN], [BURN.replace("uint256", "uint8")], "burn(uint256) and is now burn(uint8)"],
    ["internal", [BURN], [traced], "internal too"],
    ["the type of a result that handlers get", [traced], [traced.replace("bool", "uint8")], "returns (uint8)"],
  ])("needs a rebuild: %s", (_, before, now, text) => {
    expect(changesBetween(withCalls(...before), withCalls(...now), []).rebuild).toEqual([
      expect.stringContaining(text),
    ]);
  });

  test("is a choice for an argument's name, and nothing for a result that is never read", () => {
    expect(
      changesBetween(withCalls(BURN), withCalls(BURN.replace("amount", "sum").replace("bool", "uint8")), []),
    ).toEqual({
      rebuild: [],
      handlers: ["contract Token: call burn has other parameter names or selected fields"],
      inPlace: [],
      added: [],
    });
  });
});

test.each([
  ["await context.Nft.get(id)", ["image"]],
  ["(await context.effect(tokenMetadata, uri)).data", []],
  ["(await context.client.readContract(read)).result", []],
  ["await (await fetch(uri)).json()", []],
  ["JSON.parse(event.params.text)", []],
])("a handler that spreads %s leaves unused the fields %j", async (source, unused) => {
  const { project } = load({
    "schema.graphql": "type Nft { id: ID!, image: String }",
    "src/handlers.ts": `context.Nft.set({ ...(${source}), id });`,
  });
  expect((await readHandlerCode(project)).unusedProperties).toEqual(unused);
});

test("a replaced project is not built again by --redeploy, even if other handlers wrote its first rows", () => {
  const wanted = withCalls(BURN);
  const versionOf = (deployment: Deployment) => ({ deployment, chains: [] }) as unknown as Version;
  const mixed = versionOf({ ...wanted, isMixed: true });
  const intent = { redeploy: true, reset: false };
  expect(chooseVersion({ live: versionOf(withCalls("call: mint()")), previous: mixed }, wanted, intent)).toBe(mixed);
  expect(chooseVersion({ live: mixed, previous: mixed }, wanted, intent)).toBe("build");
});
