import { type Choices, type TemplateInfo, TEMPLATES } from "./choices.js";
import { readOwnManifest } from "./own-manifest.js";

const TEST_TOOLS = ["@types/node", "tsx", "typescript"];
const DEMO_TOOLS = ["@foundry-rs/anvil", "solc", "viem", "yaml"];

/** A new project's `package.json`. `dependency` is where it gets Sluice. */
export function projectManifest({ name, template, language }: Choices, dependency: string): object {
  const { hasDemo, ecosystem }: TemplateInfo = TEMPLATES[template];
  const isReScript = language === "rescript";
  const own = readOwnManifest();
  // The versions that Sluice's own tests run the templates with.
  const versions: Record<string, string | undefined> = {
    ...own.dependencies,
    ...own.devDependencies,
    typescript: own.devDependencies["typescript-7"]?.replace("npm:typescript@", ""),
  };
  const tools = [...(isReScript ? [] : TEST_TOOLS), ...(hasDemo && !ecosystem ? DEMO_TOOLS : [])].sort();
  return {
    name: npmName(name),
    private: true,
    engines: own.engines,
    scripts: {
      codegen: "envio codegen",
      dev: "envio dev",
      start: "envio start",
      ...(hasDemo ? { demo: "envio codegen && node demo/run.mjs" } : {}),
      test: isReScript
        ? "envio codegen && rescript build -with-deps && node --test test/*[Tt]est.*js"
        : "envio codegen && tsc --noEmit && node --import tsx --test test/*.test.*",
    },
    // Compiled ReScript imports its compiler's library.
    dependencies: {
      envio: dependency,
      ...Object.fromEntries((ecosystem?.libraries ?? []).map((one) => [one, versions[one]])),
      ...(isReScript && { rescript: versions.rescript }),
    },
    devDependencies: Object.fromEntries(tools.map((tool) => [tool, versions[tool]])),
  };
}

/** The nearest name that npm allows. */
function npmName(name: string): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.match(/[a-z0-9]+/g)?.join("-") ?? "indexer";
}
