// Preloaded into the programs that tests start. An indexer that lives for seconds spends nearly half its CPU time on
// optimising parts of the embedded database that it hardly uses, so V8 is told to wait until a function is much hotter.
// Only this checkout's command line is affected: an installed copy runs as it does for users.
const { resolve } = require("node:path");

const OPEN_THE_DATABASE = ["start", "dev", "local", "stop"];

const [, program, command] = process.argv;
if (program === resolve(__dirname, "../../dist/cli/main.js") && OPEN_THE_DATABASE.includes(command)) {
  require("node:v8").setFlagsFromString("--wasm-tiering-budget=200000000");
}
