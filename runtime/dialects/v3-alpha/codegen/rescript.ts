import type { Project } from "../../../model/project.js";
import { asyncBindings } from "../../codegen/rescript/async-bindings.js";
import type { Bindings } from "../../codegen/rescript/bindings.js";
import { hasContractExports, hasDottedQueries } from "../releases.js";

export const bindings = (project: Project): Bindings =>
  asyncBindings(project, {
    hasIndexerApi: !hasContractExports(project.dialect),
    hasDottedQueries: hasDottedQueries(project.dialect),
    hasLoaders: false,
    hasChainMap: false,
    namesEvents: true,
  });
