import { capitalize } from "../../model/names.js";
import type { Project } from "../../model/project.js";

/** The name of each contract's `add<Contract>` method, and the contract's own. */
export function contractAdders(project: Project): [method: string, contract: string][] {
  return project.contracts.map(({ name }) => [`add${capitalize(name)}`, name]);
}
