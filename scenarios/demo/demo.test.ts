import { readdirSync } from "node:fs";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { shell } from "../install/shell.js";

afterAll(removeFolders);

test("npm start shows rows and an address, ends by itself with no terminal, and leaves nothing behind", async () => {
  const temp = tempFolder();
  // All of the script but its set-up, which would rebuild the program under the other suites.
  const output = await shell(repositoryRoot, "node_modules/.bin/tsx scenarios/demo/start.ts", { TMPDIR: temp });

  expect(output.match(/'0x[0-9a-fA-F]{40}' .* '\d{19,}'/g)).toHaveLength(5);
  expect(output).toMatch(/GraphQL +http:\/\/127\.0\.0\.1:\d+\/v1\/graphql/);
  expect(readdirSync(temp).filter((name) => name.startsWith("sluice"))).toEqual([]);
});
