module.exports = {
  roots: ["cli", "runtime", "scenarios", "generated-fixtures"].map((folder) => `<rootDir>/${folder}`),
  testMatch: ["**/*.test.ts"],
  testTimeout: 240_000,
  // One more than the cores of a small machine, since a suite often waits for a poll, a timer or the disk.
  maxWorkers: 3,
  testSequencer: "<rootDir>/scenarios/support/sequencer.cjs",
  globalSetup: "<rootDir>/scenarios/support/run-folder.cjs",
  testEnvironment: "<rootDir>/scenarios/support/environment.cjs",
  moduleNameMapper: {
    "^(\\.{1,2}/.*)\\.js$": "$1",
    "^(viem|ts-morph|typescript|playwright-core)$": "<rootDir>/scenarios/support/outside/$1.cjs",
  },
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023", parser: { syntax: "typescript" } } }] },
};
