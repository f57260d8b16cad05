module.exports = {
  roots: ["cli", "runtime", "scenarios", "generated-fixtures"].map((folder) => `<rootDir>/${folder}`),
  testMatch: ["**/*.test.ts"],
  testTimeout: 120_000,
  maxWorkers: 2,
  testEnvironment: "<rootDir>/scenarios/support/environment.cjs",
  moduleNameMapper: {
    "^(\\.{1,2}/.*)\\.js$": "$1",
    "^(viem|ts-morph|typescript|playwright-core)$": "<rootDir>/scenarios/support/outside/$1.cjs",
  },
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023", parser: { syntax: "typescript" } } }] },
};
