import { chmodSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { readCliFolder } from "./cli-folder.js";

const PROJECT = {
  "config.yaml": `name: sample
networks:
  - id: 1
    start_block: 0
    contracts:
      - name: Token
        address: "0x0000000000000000000000000000000000000001"
        handler: handlers.js
        events:
          - event: Transfer(address indexed from, address indexed to, uint256 value)
`,
  "schema.graphql": "type Account { id: ID! }",
  ".env":
    "HASURA_GRAPHQL_ENDPOINT=http://127.0.0.1:1/v1/metadata\nHASURA_GRAPHQL_ADMIN_SECRET=hunter2\nENVIO_PG_SCHEMA=app",
};

/** Stands in for hasura-cli: it prints what it was given. */
const ECHO = `#!${process.execPath}
const { HASURA_GRAPHQL_ENDPOINT: endpoint, HASURA_GRAPHQL_ADMIN_SECRET: secret } = process.env;
console.log(JSON.stringify({ args: process.argv.slice(2), folder: process.cwd(), endpoint, secret }));
process.exitCode = 7;`;

const root = tempFolder({ ...PROJECT, "node_modules/.bin/hasura": ECHO });
chmodSync(join(root, "node_modules/.bin/hasura"), 0o755);

afterAll(removeFolders);

test("passes arguments, address, secret and exit code, and writes neither of the two down", async () => {
  const args = ["metadata", "export", "-o", "json", "--version", "--help", "--", "a b; $HOME"];
  const { code, output } = await runEnvio(tempFolder(), ["-d", root, "hasura", ...args]);
  const folder = join(root, "generated/hasura");
  expect(JSON.parse(output)).toEqual({ args, folder, endpoint: "http://127.0.0.1:1", secret: "hunter2" });
  expect(code).toBe(7);
  expect(readCliFolder(folder).sources[0].tables[0].table).toEqual({ schema: "app", name: "Account" });
  const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const written = files.filter((file) => statSync(file).isFile()).map((file) => readFileSync(file, "utf8"));
  for (const part of ["hunter2", "127.0.0.1", root]) expect(written.join()).not.toContain(part);
});

test("warns that `metadata apply` replaces everything", async () => {
  expect((await runEnvio(root, ["hasura", "metadata", "apply"])).output).toContain("replaces all of Hasura's metadata");
});

test("says how to install hasura-cli", async () => {
  const { code, output } = await runEnvio(tempFolder(PROJECT), ["hasura", "console"], { PATH: tempFolder() });
  expect(output).toMatch(/^error: hasura-cli is not installed\.\n.*install-hasura-cli/);
  expect(code).toBe(1);
});
