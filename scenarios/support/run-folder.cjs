// Jest's global set-up: a folder for what suites make once and share. It lasts as long as the run.
const { chmodSync, mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

module.exports = () => {
  const folder = mkdtempSync(join(tmpdir(), "sluice-run-"));
  // Under root, PostgreSQL's files are another user's.
  chmodSync(folder, 0o711);
  process.env.TEST_RUN_FOLDER = folder;
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
};
