import { join } from "node:path";
import type { SurveyedProject } from "../../runtime/dialects/codegen/generator.js";
import type { Output } from "../../runtime/dialects/codegen/output.js";
import { chainsOf, ecosystemsOf } from "../../runtime/model/ecosystem.js";
import type { Project } from "../../runtime/model/project.js";
import { hasuraProjectFiles } from "../hasura/project-files.js";
import { configJsonSchema } from "../project/config-json-schema.js";
import { enumValueUses } from "../project/dialect/enum-values.js";
import { readHandlerSources } from "../project/dialect/handler-sources.js";
import { generatorOf } from "./dialect-modules.js";
import { loadEcosystemGenerator } from "./ecosystems.js";
import { mocksEnviosContext } from "./mocked-context.js";
import { patchedSources } from "./patched-sources.js";

/** Every file that codegen writes for a project, stubs aside. */
export function planOutput(project: Project): Output {
  const { root, output } = project.paths;
  const hasura = Object.entries(hasuraProjectFiles(project));
  const ecosystems = ecosystemsOf(project).map((name) => [
    join(root, `.envio/${name}.d.ts`),
    loadEcosystemGenerator(name).types(chainsOf(project, name), project),
  ]);
  return {
    ...generatorOf(project).output(survey(project)),
    ...Object.fromEntries(ecosystems),
    [join(output, "config.schema.json")]: `${JSON.stringify(configJsonSchema(ecosystemsOf(project)), undefined, 2)}\n`,
    ...Object.fromEntries(hasura.map(([path, text]) => [join(output, "hasura", path), text])),
  };
}

function survey(project: Project): SurveyedProject {
  const { schema, contracts, paths } = project;
  const modules = contracts.flatMap(({ handler }) => handler ?? []);
  const uses = enumValueUses(schema, contracts, () => readHandlerSources(modules, paths.handlerFolder));
  return {
    ...project,
    mocksContext: mocksEnviosContext(project),
    enumsUsedAsValues: uses.map(({ name }) => name),
    patchedSources: patchedSources(project),
  };
}
