import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv/dist/2020";
import { parse } from "yaml";
import { linkDependencies } from "../demo/link-dependencies.js";
import { shell, startShell } from "../install/shell.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder, writeFiles } from "../support/folders.js";
import { freePort } from "../support/ports.js";

const TESTS: Record<string, number> = { erc20: 7, greeter: 6, blank: 1 };

afterAll(removeFolders);

async function createProject(template: string, language: string) {
  const project = join(tempFolder(), "Zoë's indexer");
  const { code, output } = await runEnvio(".", ["init", "template", "-t", template, "-l", language, "-d", project]);
  expect({ code, output }).toMatchObject({ code: 0 });
  linkDependencies(project);
  return project;
}

describe.each([
  ["erc20", "typescript", "ts"],
  ["erc20", "javascript", "js"],
  ["greeter", "typescript", "ts"],
  ["greeter", "javascript", "js"],
  ["blank", "typescript", "ts"],
  ["blank", "javascript", "js"],
])("%s in %s", (template, language, extension) => {
  let project: string;
  const read = (path: string) => readFileSync(join(project, path), "utf8");
  beforeAll(async () => {
    project = await createProject(template, language);
  });

  test("its config fits the JSON Schema that it names for editors", () => {
    const [, path] = read("config.yaml").match(/^# yaml-language-server: \$schema=(.+)/)!;
    const validate = new Ajv({ strict: false, validateSchema: false }).compile(JSON.parse(read(path)));
    validate(parse(read("config.yaml")));
    expect(validate.errors).toBeNull();
  });

  test("its npm test passes", async () => {
    expect(readdirSync(join(project, "src"))).toEqual([`handlers.${extension}`]);
    expect(readdirSync(join(project, "test"))).toContain(`handlers.test.${extension}`);
    expect(await shell(project, "npm test")).toContain(`pass ${TESTS[template]}\n`);
  });

  if (template === "blank") {
    test("its handler test fails on a wrong value", async () => {
      const handlers = `src/handlers.${extension}`;
      writeFiles(project, { [handlers]: read(handlers).replace("params.value", "params.value + 1n") });
      const { code, output } = await startShell(project, "node --import tsx --test test/*").exited;
      expect(output).toContain("fail 1\n");
      expect(code).not.toBe(0);
    });

    test("its npm test fails on a wrong field", async () => {
      const handlers = `src/handlers.${extension}`;
      writeFiles(project, { [handlers]: read(handlers).replace("params.author", "params.writer") });
      const { code, output } = await startShell(project, "npm test").exited;
      expect(output).toContain("Property 'writer' does not exist");
      expect(code).not.toBe(0);
    });
  }

  if (template === "greeter" && language === "javascript") {
    test("its demo shows both chains, and uses neither the project's data nor the user's database", async () => {
      const closed = `127.0.0.1:${await freePort()}`;
      writeFiles(project, { ".env": `ENVIO_RPC_URL_137=http://${closed}\nDATABASE_URL=postgres://${closed}/mine\n` });
      writeFiles(project, { "schema.graphql": `${read("schema.graphql")}\ntype Added { id: ID! }\n` });
      const output = await shell(project, "npm run demo", { DATABASE_URL: `postgres://${closed}/mine` });
      expect(read("generated/envio.js")).toContain('join(__dirname, "..");');
      expect(output.match(/ 137 .*'0x/g)).toHaveLength(3);
      expect(output.match(/ 59144 .*'0x/g)).toHaveLength(3);
      expect(existsSync(join(project, ".envio"))).toBe(false);
    });
  }
});

test.each(Object.keys(TESTS))("%s in rescript passes its npm test", async (template) => {
  const project = await createProject(template, "rescript");
  expect(readdirSync(join(project, "src"))).toEqual(["EventHandlers.res"]);
  expect(await shell(project, "npm test")).toContain(`pass ${TESTS[template]}\n`);
});
