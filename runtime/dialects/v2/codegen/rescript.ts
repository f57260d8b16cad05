import type { Project } from "../../../model/project.js";
import { asyncBindings } from "../../codegen/rescript/async-bindings.js";
import type { Bindings } from "../../codegen/rescript/bindings.js";

export const bindings = (project: Project): Bindings =>
  asyncBindings(project, {
    hasIndexerApi: false,
    hasDottedQueries: true,
    hasLoaders: true,
    hasChainMap: true,
    namesEvents: false,
  });
