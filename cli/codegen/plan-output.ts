import { join } from "node:path";
import { ecosystemsOf } from "../../runtime/model/ecosystem.js";
import type { Project } from "../../runtime/model/project.js";
import { hasuraProjectFiles } from "../hasura/project-files.js";
import { configJsonSchema } from "../project/config-json-schema.js";
import type { Output } from "./core/output.js";
import { generatorOf } from "./generators.js";

/** Every file that codegen writes for a project, stubs aside. */
export function planOutput(project: Project): Output {
  const { output } = project.paths;
  const hasura = Object.entries(hasuraProjectFiles(project));
  return {
    ...generatorOf(project).output(project),
    [join(output, "config.schema.json")]: `${JSON.stringify(configJsonSchema(ecosystemsOf(project)), undefined, 2)}\n`,
    ...Object.fromEntries(hasura.map(([path, text]) => [join(output, "hasura", path), text])),
  };
}
