import { isAbsolute, relative } from "node:path";
import { type Choices, PACKAGE_MANAGERS, type TemplateInfo, TEMPLATES } from "./choices.js";

/** What `envio init` says when it is done. */
export function nextSteps(choices: Choices, tarball: string | undefined): string {
  const { folder, name, packageManager = "npm" } = choices;
  const path = relative(process.cwd(), folder);
  const scripts = scriptsToRun(choices);
  const width = Math.max(...scripts.map(([script]) => script.length));
  const steps = scripts.map(([script, why]) => `${PACKAGE_MANAGERS[packageManager]} ${script.padEnd(width)}  # ${why}`);
  return [
    `Created "${name}" in ${folder}.`,
    ...(tarball === undefined ? [] : [`It depends on the copy of Sluice in ${tarball}. Commit that with the rest.`]),
    "",
    "Next:",
    ...(path === "" ? [] : [`  cd ${shellPath(path.startsWith("..") ? folder : path)}`]),
    ...[`${packageManager} install`, ...steps].map((step) => `  ${step}`),
    "",
  ].join("\n");
}

function scriptsToRun({ template, ownFiles, lacksSource }: Choices): (readonly [script: string, why: string])[] {
  const { hasDemo, ecosystem, generatesAfterInstall }: TemplateInfo = TEMPLATES[template];
  if (ownFiles) return [["dev", lacksSource ? "once .env names a node or a HyperSync token" : "index"]];
  if (!hasDemo) return [["dev", "once your contract is in config.yaml"]];
  return [
    ...(generatesAfterInstall ? [["codegen", "write the types"] as const] : []),
    ["demo", "index a local chain, with no network"],
    ["dev", `index the real ${ecosystem ? "chain, as README.md says" : "contract"}`],
  ];
}

/** The path as one word that can be pasted into a shell. */
function shellPath(path: string): string {
  const notAFlag = !isAbsolute(path) && path.startsWith("-") ? `./${path}` : path;
  if (/^[\w./-]+$/.test(notAFlag)) return notAFlag;
  return process.platform === "win32" ? `"${notAFlag}"` : `'${notAFlag.replaceAll("'", "'\\''")}'`;
}
