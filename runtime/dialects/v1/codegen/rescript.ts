import type { Project } from "../../../model/project.js";
import type { Bindings } from "../../codegen/rescript/bindings.js";
import { isAtLeast } from "../../release.js";
import { loaderBindings } from "./loader-bindings.js";

export const bindings = (project: Project): Bindings =>
  loaderBindings(project, {
    writers: ["set"],
    callsLabels: false,
    takesObject: isAtLeast(project.dialect, "0.0.33"),
    hasAsyncHandlers: true,
    hasRegisterNames: false,
  });
