import { isAbsolute, relative } from "node:path";
import { type Choices, TEMPLATES } from "./choices.js";

/** What `envio init` says when it is done. */
export function nextSteps({ folder, name, template }: Choices, tarball: string | undefined): string {
  const path = relative(process.cwd(), folder);
  const steps = TEMPLATES[template].hasDemo
    ? ["npm run demo  # index a local chain, with no network", "npm run dev   # index the real contract"]
    : ["npm run dev  # once your contract is in config.yaml"];
  return [
    `Created "${name}" in ${folder}.`,
    ...(tarball === undefined ? [] : [`It depends on the copy of Sluice in ${tarball}. Commit that with the rest.`]),
    "",
    "Next:",
    ...(path === "" ? [] : [`  cd ${shellPath(path.startsWith("..") ? folder : path)}`]),
    ...["npm install", ...steps].map((step) => `  ${step}`),
    "",
  ].join("\n");
}

/** The path as one word that can be pasted into a shell. */
function shellPath(path: string): string {
  const notAFlag = !isAbsolute(path) && path.startsWith("-") ? `./${path}` : path;
  if (/^[\w./-]+$/.test(notAFlag)) return notAFlag;
  return process.platform === "win32" ? `"${notAFlag}"` : `'${notAFlag.replaceAll("'", "'\\''")}'`;
}
