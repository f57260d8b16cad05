import Ajv from "ajv";
import { parse } from "yaml";
import { configJsonSchema } from "./config-json-schema.js";
import { ADDRESS, CONFIG, edit, onChain } from "./project.fixture.js";

const validate = new Ajv({ allowUnionTypes: true }).compile(configJsonSchema());

test.each([
  [true, { "config.yaml": CONFIG }],
  [true, edit("networks", "compat: 3.2\nchains")],
  [true, edit(`"${ADDRESS}"`, `[${ADDRESS}, "\${OTHER}"]`)],
  [true, edit("1000000", "1_000_000")],
  [true, edit("1000000", "latest")],
  [true, edit("1000000", "${START:-0}")],
  [true, onChain("rpc: [https://a, { url: https://b, for: fallback, headers: { a: b }, to_block: 5 }]")],
  [false, edit("name: tokens\n", "")],
  [false, { "config.yaml": "name: a" }],
  [false, edit("    start_block: 1000000\n", "")],
  [false, edit("1000000", "soon")],
  [false, edit("1000000", "-1")],
  [false, edit(ADDRESS, "0x12")],
  [false, edit("handler", "handlr")],
  [false, onChain("rpc: { url: https://a, for: backup }")],
  [false, onChain("skip: maybe")],
])("config %# is valid: %s", (valid, files) => {
  expect(validate(parse(files["config.yaml"]))).toBe(valid);
});

test("every key has a description", () => {
  const keys = [];
  JSON.stringify(configJsonSchema(), (name, value) => {
    if (name === "properties") keys.push(...Object.entries(value));
    return value;
  });
  expect(keys.length).toBeGreaterThan(50);
  expect(keys.filter(([, { description }]) => !description).map(([name]) => name)).toEqual([]);
});
