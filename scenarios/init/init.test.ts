import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadProject } from "../../cli/project/load-project.js";
import { shell } from "../install/shell.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";

afterAll(removeFolders);

const BLANK = ["init", "template", "-t", "blank"];

test("a name and a folder stay text, and the user's other files stay", async () => {
  const name = 'Zoë\'s "${HOME}" $& #1: <b>';
  const folder = "-l'été $(x)";
  const cwd = tempFolder({ [`${folder}/src/mine.ts`]: "mine" });
  const { code, output } = await runEnvio(cwd, [...BLANK, "-n", name, `--directory=${folder}`]);
  expect({ code, output }).toMatchObject({ code: 0 });

  const project = join(cwd, folder);
  const read = (path: string) => readFileSync(join(project, path), "utf8");
  expect(loadProject({ directory: project }, { HOME: "/home" }).project.name).toBe(name);
  expect(read("README.md").split("\n")[0]).toBe('# Zoë\'s "\\${HOME}" \\$\\& \\#1: \\<b\\>');
  expect(read("src/mine.ts")).toBe("mine");

  const manifest = JSON.parse(read("package.json"));
  expect(manifest.name).toBe("zoe-s-home-1-b");
  expect(manifest.dependencies.envio).toMatch(/^file:vendor\/sluice-indexer-[\d.]+\.tgz$/);
  expect(existsSync(join(project, manifest.dependencies.envio.slice("file:".length)))).toBe(true);

  const [cd] = output.match(/cd .*/)!;
  expect(await shell(cwd, `${cd} && pwd`)).toBe(`${project}\n`);
});

test("it names every file that is in the way, and writes nothing", async () => {
  const folder = tempFolder({ "README.md": "mine", src: "a file", "generated/mine.ts": "mine" });
  symlinkSync("nowhere", join(folder, "config.yaml"));
  const before = readdirSync(folder, { recursive: true });

  const { code, output } = await runEnvio(folder, BLANK);
  expect(output).toContain(`${folder} already has README.md, config.yaml, generated, src.`);
  expect(code).toBe(1);
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
  expect(readFileSync(join(folder, "README.md"), "utf8")).toBe("mine");
});

test.each([
  [["init"], "No template was chosen"],
  [
    ["init", "template", "-t", "erc721"],
    "Choose from: erc20, greeter, nft-metadata, stellar, cosmos, substrate-explorer, ink-erc20, frontier, blank.",
  ],
  [["init", "template", "-t", "constructor"], 'There is no template "constructor".'],
  [[...BLANK, "-l", "rust"], "Choose from: typescript, javascript, rescript."],
  [[...BLANK, "-n", " "], "cannot be empty"],
  [[...BLANK, "-n", "a\nb"], "line breaks"],
  [[...BLANK, "-n", "a".repeat(101)], "at most 100 characters"],
  [[...BLANK, "-d", "file/inner"], "file is not a folder."],
  [[...BLANK, "-n", "a", "-d", "a".repeat(300)], "cannot be used"],
  [[...BLANK, "--config", "other.yaml"], "Leave out --config"],
])("bad flags (%#) get a clear refusal", async (args, message) => {
  const folder = tempFolder({ file: "" });
  const { code, output } = await runEnvio(folder, args);
  expect(output).toContain(message);
  expect(output).not.toMatch(/^\s+at /m);
  expect(code).toBe(1);
  expect(readdirSync(folder)).toEqual(["file"]);
});

test("with no temporary folder to pack with, it says so and writes nothing", async () => {
  const folder = tempFolder();
  const { code, output } = await runEnvio(folder, BLANK, { TMPDIR: join(tempFolder(), "missing") });
  expect(output).toContain("It needs room in the temporary folder.");
  expect(code).toBe(1);
  expect(readdirSync(folder)).toEqual([]);
});
