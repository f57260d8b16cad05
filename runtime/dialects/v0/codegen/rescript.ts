import type { Project } from "../../../model/project.js";
import type { Bindings } from "../../codegen/rescript/bindings.js";
import { loaderBindings } from "../../v1/codegen/loader-bindings.js";

export const bindings = (project: Project): Bindings => ({
  ...loaderBindings(project, {
    writers: ["set", "insert", "update"],
    callsLabels: true,
    takesObject: false,
    hasAsyncHandlers: false,
    hasRegisterNames: true,
  }),
  omitsNulls: true,
});
