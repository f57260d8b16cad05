import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { SluiceError } from "../../runtime/model/errors.js";
import { packageRoot } from "../../runtime/model/package-root.js";
import { type Choices, LANGUAGES, type TemplateInfo, TEMPLATES } from "./choices.js";
import { projectManifest } from "./project-manifest.js";

/** Written with no annotations, so that all but their imports is JavaScript too. */
const HANDLERS = "src/handlers.ts";
const TESTS = "test/handlers.test.ts";

/**
 * The text of a new project's files, by path. They come from the template's own folder and then from the shared
 * ones; where two folders have a file of one name, the parts are joined, but under `demo` the first one stands.
 */
export function projectFiles(choices: Choices, dependency: string): Map<string, string> {
  const { name, template, language } = choices;
  const handlers = `src/handlers.${LANGUAGES[language].extension}`;
  const tests = `test/handlers.test.${LANGUAGES[language].extension}`;
  // npm leaves a file named .gitignore out of a package.
  const renamed: Record<string, string> = { gitignore: ".gitignore", [HANDLERS]: handlers, [TESTS]: tests };

  const files = new Map<string, string>();
  const { hasDemo, ecosystem }: TemplateInfo = TEMPLATES[template];
  for (const layer of [template, ...(ecosystem?.layers ?? []), ...(hasDemo ? ["with-demo"] : []), "common"]) {
    const own = layer === template ? choices.ownFiles : undefined;
    for (const [source, text] of own ?? readFolder(join(packageRoot, "templates", layer))) {
      const path = renamed[source] ?? source;
      if (path.startsWith("demo/") && files.has(path)) continue;
      const parts = [files.get(path), text.replaceAll(HANDLERS, handlers).replaceAll(TESTS, tests)];
      files.set(path, parts.filter((part) => part !== undefined).join("\n"));
    }
  }

  const edit = (path: string, change: (text: string) => string): unknown =>
    files.set(path, change(files.get(path) ?? ""));
  edit("config.yaml", (text) => text.replace(/^name: .*$/m, () => `name: ${yamlText(name)}`));
  edit("README.md", (text) => `# ${markdownText(name)}\n\n${text}`);
  if (language === "javascript") for (const path of [handlers, tests]) edit(path, asCommonJs);
  if (language === "rescript") useReScript(files, handlers, tests);
  else for (const path of files.keys()) if (path.endsWith(".res")) files.delete(path);
  files.set("package.json", `${JSON.stringify(projectManifest(choices, dependency), undefined, 2)}\n`);
  return files;
}

/** Templates have ReScript sources beside the TypeScript ones, under names that do not hide the module `Handlers`. */
function useReScript(files: Map<string, string>, handlers: string, tests: string): void {
  if (!files.has("src/EventHandlers.res")) {
    throw new SluiceError("This template does not come in ReScript.", {
      hint: "Choose typescript or javascript, or the template erc20, greeter or blank.",
    });
  }
  for (const path of [handlers, tests, "tsconfig.json"]) files.delete(path);
  for (const [path, text] of files) {
    const source = path === "config.yaml" ? "src/EventHandlers.res.js" : "src/EventHandlers.res";
    files.set(path, text.replaceAll(handlers, source).replaceAll(tests, "test/EventHandlersTest.res"));
  }
  for (const [source, text] of readFolder(join(packageRoot, "templates/with-rescript"))) {
    const path = source === "gitignore" ? ".gitignore" : source;
    files.set(path, (files.get(path) ?? "") + text);
  }
}

function readFolder(folder: string): [path: string, text: string][] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path) => [path.replaceAll(sep, "/"), readFileSync(join(folder, path), "utf8")]);
}

/** Projects are CommonJS, which starts quicker than ES modules do. */
function asCommonJs(source: string): string {
  return source.replace(/^import (\{.*\}) from (".*");$/gm, "const $1 = require($2);");
}

/** `${…}` is replaced before a config is parsed, inside quotes too, so the dollar sign is written as an escape. */
function yamlText(text: string): string {
  return JSON.stringify(text).replaceAll("${", "\\x24{");
}

function markdownText(text: string): string {
  return text.replace(/[\\`*_[\]<>#&~$]/g, "\\$&");
}
