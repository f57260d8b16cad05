import { packageRoot } from "../../runtime/model/package-root.js";
import { generate } from "../codegen/generate.js";
import { loadProject } from "../project/load-project.js";
import { type Choices, type TemplateInfo, TEMPLATES } from "./choices.js";
import { shareableOrigin } from "./install-origin.js";
import { checkPathsAreFree, writeNewFiles } from "./new-files.js";
import { packSelf, tarballName } from "./pack-self.js";
import { projectFiles } from "./project-files.js";

/** Writes a project and its generated code. `tarball` is the copy of Sluice in it, if it needed one. */
export async function createProject(choices: Choices): Promise<{ tarball: string | undefined }> {
  const origin = shareableOrigin(packageRoot);
  const tarball = origin === undefined ? `vendor/${tarballName()}` : undefined;
  const files = new Map<string, string | Buffer>(projectFiles(choices, origin ?? `file:${tarball}`));
  const variables = Object.entries(choices.variables ?? {}).map(([name, value]) => `${name}=${value}\n`);
  if (variables.length > 0) files.set(".env", variables.join(""));

  checkPathsAreFree(choices.folder, [...files.keys(), "generated", ...(tarball === undefined ? [] : [tarball])]);
  if (tarball !== undefined) files.set(tarball, packSelf());
  writeNewFiles(choices.folder, files);

  const { generatesAfterInstall }: TemplateInfo = TEMPLATES[choices.template];
  if (!generatesAfterInstall) {
    const { project } = loadProject({ directory: choices.folder, config: "config.yaml" }, {});
    await generate(project, { stubs: false });
  }
  return { tarball };
}
