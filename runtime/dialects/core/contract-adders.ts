import type { Project } from "../../model/project.js";
import { capitalize } from "./names.js";

/** The name of each contract's `add<Contract>` method, and the contract's own. */
export function contractAdders(project: Project): [method: string, contract: string][] {
  return project.contracts.map(({ name }) => [`add${capitalize(name)}`, name]);
}
