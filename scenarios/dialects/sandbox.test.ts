import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";

// Each case is one line of a handler module. All that could connect is aimed at this file's own server.

const REFUSED: Record<string, string> = {
  "Date.now()": "Date.now uses the clock",
  "new Date()": "new Date() uses the clock",
  "Date()": "Date() uses the clock",
  "new (class extends Date {})()": "new Date() uses the clock",
  "performance.now()": "performance.now uses the clock",
  "process.hrtime.bigint()": "process.hrtime.bigint uses the clock",
  "[1].map(Math.random)": "Math.random uses randomness",
  "crypto.randomUUID()": "crypto.randomUUID uses randomness",
  'require("node:crypto").randomBytes(1)': "crypto.randomBytes uses randomness",
  'require("node:crypto").getRandomValues(new Uint8Array(1))': "crypto.getRandomValues uses randomness",
  "fs.readFileSync(__filename)": "fs.readFileSync uses the file system",
  'require("fs/promises").readFile(__filename)': "fs.promises.readFile uses the file system",
  'require("child_process").execSync("true")': "child_process.execSync uses another program",
  "fetch(url)": "fetch uses the network",
  'require("http").get(url)': "http.get uses the network",
  'require("net").connect(port, "127.0.0.1")': "net.connect uses the network",
  'require("dns").promises.lookup("127.0.0.1")': "dns.promises.lookup uses the network",
  "{ try { await fetch(url); } catch {} }": "fetch uses the network",
  '{ await context.effect(roam, "first"); await context.Note.get("1"); Date.now(); }': "Date.now uses the clock",
  "new Promise((done) => setTimeout(() => { try { Date.now(); } catch {} done(0); }))": "Date.now uses the clock",
  "library.now()": "Date.now uses the clock",
};

const ALLOWED = [
  "assert(new Date(5) instanceof Date && new Date(5).constructor === Date && Date.UTC(1970) === 0)",
  'require("node:crypto").createHash("sha256").update(new Error().stack!).digest()',
  '{ console.error("printed"); context.log.debug("logged"); }',
  '{ require("../late.ts"); await import("node:os"); }',
  '{ await context.Note.getByField("id", "1"); context.Note.set({ id: "1", at: new Date(1) }); }',
  'assert.equal(await context.effect(roam, "second"), "fetched")',
  'assert.equal((await context.effect(tokenMetadata, "ipfs://cid")).data.name, "fetched")',
];

const CASES = [...Object.keys(REFUSED), ...ALLOWED, "library.later()"];

const HEAD = `import assert from "node:assert";
import fs from "node:fs";
import { createEffect, indexer, S, tokenMetadata } from "envio";
import library from "library";
const url = process.env.ENVIO_IPFS_GATEWAYS!;
const port = Number(new URL(url).port);
const roam = createEffect({ name: "roam", input: S.string, output: S.string, rateLimit: false }, async () => {
  await fs.promises.readFile(__filename).then(() => Date.now() + Math.random());
  return (await (await fetch(url + "/effect")).json()).name;
});
indexer.contractRegister({ contract: "Lab", event: "Made" }, async () => void Math.random());
indexer.onEvent({ contract: "Lab", event: "Tried" }, async ({ event, context }) => { await cases[Number(event.params.n)](context); });
const cases = [`;
const FIRST_LINE = HEAD.split("\n").length + 1;

const RUN = `const { createTestIndexer } = require("envio");
const events = [...Array(${CASES.length}).keys()].map((n) => ({ event: "Tried", params: { n: BigInt(n) } }));
(async () => {
  const outcomes = [];
  for (const event of [...events, { event: "Made" }]) {
    const run = createTestIndexer().process({ chains: { 1: { simulate: [{ contract: "Lab", ...event }] } } });
    outcomes.push(await run.then(() => "passed", (error) => error.describe?.() ?? error.stack));
  }
  console.log(JSON.stringify(outcomes));
})();`;

const requests: string[] = [];
const server = createServer(({ url = "" }, response) => (requests.push(url), response.end('{"name":"fetched"}')));
let outcomes: string[];

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const folder = tempFolder({
    "config.yaml": `name: lab
sandbox: true
chains:
  - id: 1
    start_block: 0
    contracts:
      - name: Lab
        address: "0x${"1".repeat(40)}"
        events: [{ event: Tried(uint256 n) }, { event: Made() }]`,
    "schema.graphql": "type Note { id: ID! at: Date }",
    "src/handlers/lab.ts": [HEAD, ...CASES.map((code) => `async (context) => ${code},`), "];"].join("\n"),
    "src/late.ts": "export const late: number = 1;",
    "node_modules/library/index.js": `exports.now = () => Date.now();
      exports.later = () => new Promise((done) => setTimeout(() => { try { Date.now(); } catch {} done(); }));`,
    "run.cjs": RUN,
  });
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(repositoryRoot, join(folder, "node_modules/envio"), "junction");
  const env = { ENVIO_IPFS_GATEWAYS: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
  outcomes = JSON.parse((await promisify(execFile)(process.execPath, ["run.cjs"], { cwd: folder, env })).stdout);
});

afterAll(() => {
  server.close();
  removeFolders();
});

const refusedAt = (line: number, message: string) =>
  new RegExp(
    `^src/handlers/lab\\.ts:${line}:\\d+: .*: ${message.replace(/[()]/g, "\\$&")}, which sandbox: true refuses`,
  );

test.each(Object.entries(REFUSED))("%s is refused at its line", (code, message) => {
  const place = CASES.indexOf(code);
  expect(outcomes[place]).toMatch(refusedAt(FIRST_LINE + place, message));
});

test.each(ALLOWED)("%s is allowed", (code) => {
  expect(outcomes[CASES.indexOf(code)]).toBe("passed");
});

test("a library's timer is refused at the handler's line, and a registration at its own", () => {
  expect(outcomes.slice(-2)).toEqual([
    expect.stringMatching(refusedAt(FIRST_LINE - 2, "Date.now uses the clock")),
    expect.stringMatching(refusedAt(FIRST_LINE - 3, "Math.random uses randomness")),
  ]);
});

test("only effects have reached the server", () => {
  expect(requests).toEqual(["/effect", "/effect", "/ipfs/cid"]);
});
