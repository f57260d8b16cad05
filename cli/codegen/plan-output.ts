import { join } from "node:path";
import type { Project } from "../../runtime/model/project.js";
import { configJsonSchema } from "../project/config-json-schema.js";
import type { Output } from "./core/output.js";
import { generatorOf } from "./generators.js";

/** Every file that codegen writes for a project, stubs aside. */
export function planOutput(project: Project): Output {
  const { output } = project.paths;
  return {
    ...generatorOf(project).output(project),
    [join(output, "config.schema.json")]: `${JSON.stringify(configJsonSchema(), undefined, 2)}\n`,
  };
}
