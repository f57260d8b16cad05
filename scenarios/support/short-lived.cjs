// Preloaded into the programs that tests start, which live for seconds and spend much of them compiling.
// An installed copy of Sluice runs as it does for users.
const { existsSync, realpathSync } = require("node:fs");
const { join } = require("node:path");
const { setFlagsFromString } = require("node:v8");
const shareCompiledCode = require("./code-cache.cjs");

const [, program = ""] = process.argv;
const isInstalledCopy = existsSync(program) && realpathSync(program).includes(join("node_modules", "envio", "dist"));

if (!isInstalledCopy) {
  // V8 would check the whole of the embedded database and of solc, and optimise parts that are hardly used.
  setFlagsFromString("--wasm-lazy-validation --wasm-tiering-budget=200000000");
  shareCompiledCode(process.env.TEST_RUN_FOLDER);
}
