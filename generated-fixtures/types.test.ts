import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ENVIO_TYPES } from "../runtime/dialects/v3/codegen/generator.js";
import { typeCheck } from "../scenarios/dialects/type-check.fixture.js";
import { removeFolders, repositoryRoot, writeFiles } from "../scenarios/support/folders.js";
import { codegen, copyInputs, readTree, samples } from "./samples.fixture.js";

afterAll(removeFolders);

test.each(samples)("%s: right handlers compile, and each wrong line is refused for its reason", async (sample) => {
  const folder = copyInputs(sample);
  await codegen(folder);
  const refused = readFileSync(join(folder, "src/refused.ts"), "utf8")
    .split("\n")
    .flatMap((line, i) => {
      const reason = /\/\/ refused: (.*)/.exec(line)?.[1];
      return reason ? [{ at: `src/refused.ts:${i + 1}`, message: expect.stringContaining(reason) }] : [];
    });
  expect(refused).not.toHaveLength(0);
  expect(typeCheck(folder)).toEqual(refused);
});

test.each(samples)('%s: types need only "envio" itself, which is all that `paths` may map', async (sample) => {
  const folder = copyInputs(sample);
  await codegen(folder);
  const declarations = Object.entries(readTree(folder)).filter(([path]) => path.endsWith(".d.ts"));
  const modules = declarations.flatMap(([, text]) => [...text.matchAll(/(?:from |import\()"([^."][^"]*)"/g)]);
  expect(new Set(modules.map(([, name]) => name))).toEqual(new Set(["envio"]));
});

describe("odd names compile, with the stubs written for them", () => {
  const variants: Record<string, (config: string) => string> = {
    "v1 in TypeScript": (config) => config.replace("2.32.0", "1.3.1"),
    "v1 in JavaScript": (config) => config.replace("2.32.0", "0.0.29").replaceAll("handlers.ts", "handlers.js"),
    "v2 in TypeScript": (config) => `preload_handlers: true\n${config}`,
    "v2 in JavaScript": (config) => config.replaceAll("handlers.ts", "handlers.js"),
    "a v3 alpha": (config) => config.replace("2.32.0\nnetworks", "3.0.0-alpha.18\nchains"),
    v3: (config) => config.replace(/compat: .*\nnetworks/, "chains").replace(/ +handler: .*\n/g, ""),
  };

  test.each(Object.entries(variants))("%s", async (_name, change) => {
    const folder = copyInputs("odd-names");
    rmSync(join(folder, "src"), { recursive: true });
    writeFiles(folder, { "config.yaml": change(readFileSync(join(folder, "config.yaml"), "utf8")) });
    await codegen(folder);
    expect(typeCheck(folder)).toEqual([]);
  });
});

test("v3 codegen knows every name that the package exports", () => {
  const entry = readFileSync(join(repositoryRoot, "runtime/index.ts"), "utf8");
  const lists = [...entry.matchAll(/export (?:type )?(?:\{([^}]*)\}|\* as (\w+))/g)].map(
    ([, list, one]) => list ?? one,
  );
  const names = lists.flatMap((list) => list.split(",").flatMap((item) => /(\w+)\s*$/.exec(item)?.[1] ?? []));
  expect([...ENVIO_TYPES].sort()).toEqual(names.sort());
});
