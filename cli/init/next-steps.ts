import { isAbsolute, relative } from "node:path";
import { type Choices, PACKAGE_MANAGERS, TEMPLATES } from "./choices.js";

/** What `envio init` says when it is done. */
export function nextSteps(choices: Choices, tarball: string | undefined): string {
  const { folder, name, template, ownFiles, packageManager = "npm" } = choices;
  const run = PACKAGE_MANAGERS[packageManager];
  const path = relative(process.cwd(), folder);
  const real = "ecosystem" in TEMPLATES[template] ? "chain, as README.md says" : "contract";
  const steps = TEMPLATES[template].hasDemo
    ? [`${run} demo  # index a local chain, with no network`, `${run} dev   # index the real ${real}`]
    : [`${run} dev  # once ${ownFiles ? ".env names a node or a HyperSync token" : "your contract is in config.yaml"}`];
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

/** The path as one word that can be pasted into a shell. */
function shellPath(path: string): string {
  const notAFlag = !isAbsolute(path) && path.startsWith("-") ? `./${path}` : path;
  if (/^[\w./-]+$/.test(notAFlag)) return notAFlag;
  return process.platform === "win32" ? `"${notAFlag}"` : `'${notAFlag.replaceAll("'", "'\\''")}'`;
}
