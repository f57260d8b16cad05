// The modules of a dialect's folder that only codegen loads.
import { hasModule, loadModule } from "../../runtime/dialects/catalog.js";
import type { Generator } from "../../runtime/dialects/codegen/generator.js";
import type { Bindings } from "../../runtime/dialects/codegen/rescript/bindings.js";
import { formatRelease } from "../../runtime/dialects/release.js";
import { notSupported } from "../../runtime/dialects/unsupported.js";
import type { Project } from "../../runtime/model/project.js";

export function generatorOf({ dialect }: Project): Generator {
  return (loadModule(dialect.name, "codegen/generator") as { generator: Generator }).generator;
}

export function reScriptBindings(project: Project): Bindings {
  const { dialect } = project;
  if (!hasModule(dialect.name, "codegen/rescript")) throw notSupported(`ReScript for Envio ${formatRelease(dialect)}`);
  return (loadModule(dialect.name, "codegen/rescript") as { bindings(project: Project): Bindings }).bindings(project);
}
