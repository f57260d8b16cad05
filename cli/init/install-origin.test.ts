import { join } from "node:path";
import { removeFolders, tempFolder } from "../../scenarios/support/folders.js";
import { shareableOrigin } from "./install-origin.js";

afterAll(removeFolders);

function installedFrom(resolved: string | undefined, path = "node_modules/envio") {
  const lock = JSON.stringify({ packages: { [path]: { resolved } } });
  return join(tempFolder({ "node_modules/.package-lock.json": lock }), path);
}

test.each([
  "git+ssh://git@example.com/team/sluice.git#0123abc",
  "git+https://example.com/team/sluice.git#0123abc",
  "https://example.com/sluice-indexer-0.1.0.tgz",
])("%s can be shared", (url) => {
  expect(shareableOrigin(installedFrom(url))).toBe(url);
  expect(shareableOrigin(installedFrom(url, "node_modules/tool/node_modules/sluice-indexer"))).toBe(url);
});

test.each([
  "file:../sluice-indexer-0.1.0.tgz",
  "git+file:///home/me/sluice#0123abc",
  "http://localhost:4873/sluice.tgz",
  "git://127.0.0.1/sluice.git",
  "git+https://token@example.com/team/sluice.git",
  "https://me:secret@example.com/sluice.tgz",
  "https://example.com/sluice.tgz?signature=secret",
  "../sluice",
  undefined,
])("%s cannot", (url) => {
  expect(shareableOrigin(installedFrom(url))).toBeUndefined();
});

test("nor can a checkout or a global install", () => {
  expect(shareableOrigin(tempFolder())).toBeUndefined();
  expect(shareableOrigin(join(tempFolder(), "lib/node_modules/sluice-indexer"))).toBeUndefined();
});
