import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parse } from "yaml";
import { removeFolders, repositoryRoot } from "../../scenarios/support/folders.js";
import { configJsonSchema } from "./config-json-schema.js";
import { load } from "./project.fixture.js";

afterAll(removeFolders);

const page = (name) => readFileSync(join(repositoryRoot, "docs", name), "utf8");
const blocks = (name, language) =>
  [...page(name).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, text]) => text);

test.each(blocks("config.md", "yaml"))("config example %# loads cleanly, and editors accept it", (text) => {
  expect(load({ "config.yaml": text }).warnings).toEqual([]);
  expect(new Ajv({ allowUnionTypes: true }).validate(configJsonSchema(), parse(text))).toBe(true);
});

test.each(blocks("schema.md", "graphql"))("schema example %# loads cleanly", (text) => {
  expect(load({ "schema.graphql": text }).warnings).toEqual([]);
});

test("every config key is documented", () => {
  const keys = new Set();
  JSON.stringify(configJsonSchema(), (name, value) => {
    if (name === "properties") for (const key of Object.keys(value)) keys.add(key);
    return value;
  });
  const text = page("config.md");
  expect([...keys].filter((key) => !new RegExp(`[\`.]${key}[\`.:]`).test(text))).toEqual([]);
});
