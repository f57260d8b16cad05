// Preloaded into the programs that tests start, which live for seconds and spend much of them compiling.
// An installed copy of Sluice runs as it does for users.
const { existsSync, realpathSync } = require("node:fs");
const { join } = require("node:path");
const { getEnvironmentData, isMainThread, setEnvironmentData } = require("node:worker_threads");
const shareCompiledCode = require("./code-cache.cjs");
const compileLess = require("./compile-less.cjs");

// A thread has no program's name of its own, and V8's flags hold for the whole process.
if (isMainThread) {
  const [, program = ""] = process.argv;
  const isInstalled = existsSync(program) && realpathSync(program).includes(join("node_modules", "envio", "dist"));
  setEnvironmentData("isInstalledCopy", isInstalled);
}

if (!getEnvironmentData("isInstalledCopy")) {
  compileLess();
  shareCompiledCode(process.env.TEST_RUN_FOLDER);
}
