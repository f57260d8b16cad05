// Tests run most code too briefly to repay V8 for optimising it, and no core is idle to do that on.
const { setFlagsFromString } = require("node:v8");

module.exports = function compileLess() {
  // V8 would check the whole of the embedded database and of solc, and optimise parts that are hardly used.
  setFlagsFromString("--wasm-lazy-validation --no-wasm-dynamic-tiering --no-wasm-tier-up");
  // Later versions have no such flag, and would complain.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1000000");
};
