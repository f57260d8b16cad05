import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { tarballName } from "../init/pack-self.js";
import { loadProject } from "../project/load-project.js";
import { adopt, type AdoptOptions } from "./adopt.js";
import { withCompat } from "./edit-config.js";

// Packing takes seconds, and the scenarios of `envio init` install a real tarball.
jest.mock("../init/pack-self.js", () => ({
  ...jest.requireActual("../init/pack-self.js"),
  packSelf: () => Buffer.from("tarball"),
}));
afterAll(removeFolders);

const CONFIG = `# yaml-language-server: $schema=./node_modules/envio/evm.schema.json
name:   shop   # ours
networks:
- id: 1
  start_block: 0
  contracts:
  - { name: Shop, handler: src/shop.ts, events: [{ event: "Sold(uint256 price)" }] }
`;
const COMPAT = "compat: 2.21.0 # the Envio release that this project was written for";
const SLUICE = `file:vendor/${tarballName()}`;
const sources = (at = "") => ({
  [`${at}config.yaml`]: CONFIG,
  [`${at}schema.graphql`]: "type Sale { id: ID! }",
  [`${at}src/shop.ts`]: 'import { Shop } from "generated";',
});
const manifest = (more = {}) => JSON.stringify({ dependencies: { envio: "2.21.0" }, ...more });

function project(files: Record<string, string>) {
  const root = tempFolder({ ".git/HEAD": "", ...files });
  const read = (path: string) => readFileSync(join(root, path), "utf8");
  const paths = () => readdirSync(root, { recursive: true, encoding: "utf8" });
  async function run(options: AdoptOptions = {}, onLine = () => {}) {
    const lines: string[] = [];
    await adopt({ ...options, directory: join(root, options.directory ?? "") }, {}, (line) => {
      onLine();
      lines.push(line);
    });
    return lines.join("\n");
  }
  const all = () => paths().flatMap((path) => (statSync(join(root, path)).isFile() ? [[path, read(path)]] : []));
  return { root, read, run, all };
}

test("changes two files in place, keeps the dialect, and changes nothing the second time", async () => {
  const json =
    '\uFEFF{\r\n\t"devDependencies" : {"envio":  "^2.21.0" },\r\n\t"optionalDependencies": {"generated": "./generated"}\r\n}';
  const { root, read, run, all } = project({ ...sources(), "package.json": json, "pnpm-lock.yaml": "" });
  const output = await run();
  expect(output).toContain(`  + ${COMPAT}`);
  expect(output).toMatch(/pnpm install\n {2}pnpm envio dev$/);
  expect(read("package.json")).toBe(json.replace("^2.21.0", SLUICE));
  expect(read("config.yaml")).toBe(
    CONFIG.replace("ours", `ours\n${COMPAT}`).replace("node_modules/envio/evm", "generated/config"),
  );
  for (const path of [`vendor/${tarballName()}`, "generated/config.schema.json"]) expect(read(path)).not.toBe("");
  expect(loadProject({ directory: root }, {}).project.dialect.version).toBe("2.21.0");

  const adopted = all();
  expect(await run()).toContain("There is nothing to change.");
  expect(all()).toEqual(adopted);
});

test("a dry run prints what a real one does before it changes anything", async () => {
  const { run, all } = project({ ...sources(), "package.json": manifest() });
  const before = JSON.stringify(all());
  const dry = (await run({ dryRun: true })).split("\n");
  let untouchedLines = 0;
  const real = (await run({}, () => void (untouchedLines += Number(JSON.stringify(all()) === before)))).split("\n");
  expect(real.slice(0, untouchedLines)).toEqual(dry.slice(0, -2));
});

test("every config that shares the dependency keeps its version", async () => {
  const { read, run } = project({
    "package.json": manifest(),
    ...sources("indexers/a/"),
    ...sources("indexers/b/"),
    "indexers/a/config.testnet.yaml": CONFIG,
    "indexers/a/broken.yaml": `${CONFIG}nonsense: 1`,
    ...sources("apart/"),
    "apart/package.json": manifest(),
  });
  expect(await run({ directory: "indexers/a" })).toContain("broken.yaml cannot be read");
  for (const path of ["a/config", "a/config.testnet", "b/config"])
    expect(read(`indexers/${path}.yaml`)).toContain(COMPAT);
  expect([read("apart/config.yaml"), read("apart/package.json")]).toEqual([CONFIG, manifest()]);
  expect(JSON.parse(read("package.json")).dependencies.envio).toBe(SLUICE);
});

test("under yarn, generated becomes a link", async () => {
  const json = manifest({ optionalDependencies: { generated: "./generated" } });
  const { read, run } = project({ "yarn.lock": "", ...sources("app/"), "app/package.json": json });
  expect(await run({ directory: "app" })).toContain("yarn install");
  expect(JSON.parse(read("app/package.json")).optionalDependencies).toEqual({ generated: "link:./generated" });
  expect(JSON.parse(read("app/generated/package.json")).version).toBe("0.0.0");
});

test.each([{}, { "package.json": '{\n    "name": "shop"\n}\n' }])("a dependency is added to %j", async (files) => {
  const { read, run } = project({ ...sources(), ...files });
  await run();
  expect(JSON.parse(read("package.json")).dependencies).toEqual({ envio: SLUICE });
});

test("Envio's generated code is moved aside, not lost", async () => {
  const old = {
    "generated/package.json": '{"name": "generated"}',
    "generated/rescript.json": "{}",
    "generated/mine.txt": "mine",
  };
  const { root, read, run } = project({ ...sources(), ...old, "package.json": manifest() });
  expect(await run()).toContain("Envio's own files move");
  const aside = readdirSync(join(root, "generated")).find((name) => name.startsWith(".by-envio"));
  expect(read(`generated/${aside}/mine.txt`)).toBe("mine");
  expect(existsSync(join(root, "generated/rescript.json"))).toBe(false);
});

test("what is not supported is listed", async () => {
  const scripts = {
    bench: "envio benchmark-summary",
    own: "node generated/src/Own.js",
    patch: "sed -i 1d generated/src/Types.ts generated/src/Own.ts",
    dev: "envio dev",
  };
  const output = await project({
    ...sources(),
    "config.yaml": `${CONFIG}event_decoder: hypersync-client\n`,
    "config.yaml.template": CONFIG,
    "src/shop.ts": 'import sql from "postgres"; import { id } from "ethers";',
    "package.json": manifest({ scripts, resolutions: { envio: "2.21.0" } }),
  }).run({ dryRun: true });
  const names = [
    "event_decoder",
    "benchmark-summary",
    "Own.js",
    "Own.ts",
    "overrides",
    '"postgres"',
    "config.yaml.template",
  ];
  const notes = output.split("left to you:\n")[1]!.split("\n\n")[0]!.split("\n");
  expect(notes).toEqual(names.map((name) => expect.stringContaining(name)));
});

test.each([
  [{ "config.yaml": `${CONFIG}ecosystem: fuel\n` }, "does not index Fuel"],
  [{ "package.json": "{,}" }, "is not a valid package.json"],
])("a project that cannot be adopted is left as it is: %#", async (files, message) => {
  const { run, all } = project({ ...sources(), "package.json": manifest(), ...files });
  const before = all();
  await expect(run()).rejects.toThrow(message);
  expect(all()).toEqual(before);
});

test.each([
  "name: a",
  "---\r\nnetworks: []\r\nname: 'a\r\n  b' # c\r\n",
  "  name: >\n    a\n  networks: []\n",
  '{"name": "a"}',
  "name: ${NAME:-a}\ncompat:\nnetworks: []",
  "compat: ~ # later\nname: a",
])("compat is added to %j, and nothing else changes", (text) => {
  const edited = withCompat(text, "1.2.0");
  expect(parse(edited)).toEqual({ ...parse(text), compat: "1.2.0" });
  expect(withCompat(edited, "2.0.0")).toBe(edited);
});
