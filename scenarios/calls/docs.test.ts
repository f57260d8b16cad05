import { readFileSync } from "node:fs";
import { join } from "node:path";
import { removeFolders, repositoryRoot } from "../support/folders.js";
import { installedProject, runNode } from "../testing/project.fixture.js";

const blocks = (page: string, language: string) =>
  [
    ...readFileSync(join(repositoryRoot, "docs", page), "utf8").matchAll(
      new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"),
    ),
  ].map(([, code]) => code!);

const [v2, v3, callsTest, ...moreCalls] = blocks("calls.md", "ts");
const [reading, readingTest, ...moreReading] = blocks("client.md", "ts");

/** The same test on a mock database, and the reads of a mock event. */
const V2_TEST = `${callsTest!
  .replace('createTestIndexer, TestHelpers } from "envio"', 'TestHelpers } from "generated"')
  .replace(/const indexer = .*\nawait indexer/, "const db = await TestHelpers.MockDb.createMockDb()")
  .replace("await indexer.Record", "db.entities.Record")}
const event = TestHelpers.Token.Transfer.createMockEvent({ mockEventData: { srcAddress: alice } });
const reverting = { readContract() { throw new Error("no"); } };
const reverted = await db.processEvents([event], { client: reverting });
const answered = await TestHelpers.Token.Transfer.processEvent({ event, mockDb: db, client: { readContract: () => 6 } });
deepEqual([reverted, answered].map(({ entities }) => entities.Token.get(alice)?.decimals), [18, 6]);
deepEqual(await db.processEvents([event]).catch(({ message }) => /has no chain to read/.test(message)), true);
`;

const V2_READING = reading!
  .replace('{ indexer } from "envio"', '{ Token } from "generated"')
  .replace('indexer.onEvent({ contract: "Token", event: "Transfer" }, ', "Token.Transfer.handler(");

afterAll(removeFolders);

test("every example is run", () => expect([...moreCalls, ...moreReading]).toEqual([]));

test.each([
  ["v2", "compat: 2.32.0\nnetworks", v2, V2_READING, V2_TEST],
  ["v3", "chains", v3, reading, `${callsTest}\nawait import("./reading.test.mjs");`],
])(
  "the %s examples of docs/calls.md and docs/client.md compile and pass",
  async (dialect, key, calls, reads, check) => {
    const compilerOptions = { strict: true, target: "es2022", module: "node20", types: ["node"], skipLibCheck: true };
    const contracts = `${blocks("calls.md", "yaml")[0]}    events: [{ event: "Transfer(address indexed to)" }]\n`;
    const folder = await installedProject(
      {
        "config.yaml": `name: docs\n${contracts}${key}: [{ id: 1, start_block: 0, contracts: [{ name: Token }] }]\n`,
        "schema.graphql": `${blocks("calls.md", "graphql")[0]}type Token { id: ID! decimals: Int! }`,
        "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src", "*.ts", "*.mts"] }),
        "src/handlers.ts": `import "./reads.js";\n${calls}`,
        "src/reads.ts": reads!,
        "example.test.mts": check,
        ...(dialect === "v3" && { "reading.test.mts": readingTest! }),
      },
      ["tsx", "typescript-7", "@types"],
    );
    expect(await runNode(folder, ["node_modules/typescript-7/bin/tsc", "--noEmit"])).toEqual({ code: 0, output: "" });
    expect(await runNode(folder, ["--import", "tsx", "example.test.mts"])).toEqual({ code: 0, output: "" });
  },
);
