module.exports = {
  roots: ["cli", "runtime", "scenarios", "generated-fixtures"].map((folder) => `<rootDir>/${folder}`),
  testMatch: ["**/*.test.ts"],
  testTimeout: 120_000,
  maxWorkers: 2,
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023", parser: { syntax: "typescript" } } }] },
};
