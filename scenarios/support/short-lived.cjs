// Preloaded into the programs that tests start, which live for seconds and spend much of them compiling.
// An installed copy of Sluice runs as it does for users.
const { existsSync, realpathSync } = require("node:fs");
const { join } = require("node:path");
const shareCompiledCode = require("./code-cache.cjs");
const compileLess = require("./compile-less.cjs");

const [, program = ""] = process.argv;
const isInstalledCopy = existsSync(program) && realpathSync(program).includes(join("node_modules", "envio", "dist"));

if (!isInstalledCopy) {
  compileLess();
  shareCompiledCode(process.env.TEST_RUN_FOLDER);
}
