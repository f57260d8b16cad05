import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/*.fixture.ts"];

const dialectsFolder = join(import.meta.dirname, "runtime/dialects");
const dialects = readdirSync(dialectsFolder).filter((name) => existsSync(join(dialectsFolder, name, "dialect.ts")));

const OF_DIALECT = ":matches([object.name='dialect'], [object.property.name='dialect'])";
const DIALECT_PART = `MemberExpression${OF_DIALECT}[property.name=/^(name|version|alpha)$/]`;
const DIALECT_NAME = `/^(${dialects.join("|")})$/`;

/** The ways to tell dialects apart, which would make a new one need edits outside its folder. */
const dialectSwitches = [
  `Literal[value=${DIALECT_NAME}]`,
  `TemplateElement[value.raw=${DIALECT_NAME}]`,
  `ObjectExpression > Property[key.name=${DIALECT_NAME}]`,
  `:matches(BinaryExpression, SwitchStatement, MemberExpression) > ${DIALECT_PART}`,
  "ImportSpecifier[imported.name='isAtLeast']",
].map((selector) => ({ selector, message: "Ask rulesOf(project.dialect): see runtime/dialects/rules.ts." }));

const NOT_CLI = { group: ["**/cli/**"], message: "The runtime never imports the command line." };
const NOT_CODEGEN = { group: ["**/codegen/**"], message: "Only the command line loads generators." };
const NOT_DOWNSTREAM = {
  group: ["**/dialects/**", "**/testing/**"],
  message: "Data flows one way: sources know nothing of handlers and their tests.",
};

export default defineConfig(
  { ignores: ["dist", "coverage", "**/generated", "**/.envio"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  { files: ["**/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["cli/**/*.ts", "runtime/**/*.{ts,tsx}"],
    ignores: TESTS,
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-imports": ["error", { fixStyle: "inline-type-imports" }],
    },
  },
  {
    files: ["runtime/**/*.{ts,tsx}"],
    ignores: TESTS,
    rules: { "no-restricted-imports": ["error", { patterns: [NOT_CLI, NOT_CODEGEN] }] },
  },
  {
    files: ["runtime/{model,sources}/**/*.ts"],
    ignores: TESTS,
    rules: { "no-restricted-imports": ["error", { patterns: [NOT_CLI, NOT_DOWNSTREAM] }] },
  },
  {
    files: ["runtime/dialects/**/codegen/**/*.ts"],
    ignores: TESTS,
    rules: { "no-restricted-imports": ["error", { patterns: [NOT_CLI] }] },
  },
  {
    files: ["cli/**/*.ts", "runtime/**/*.{ts,tsx}"],
    ignores: [...TESTS, ...dialects.map((name) => `runtime/dialects/${name}/**`)],
    rules: { "no-restricted-syntax": ["error", ...dialectSwitches] },
  },
);
