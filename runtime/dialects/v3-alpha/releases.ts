import type { Dialect } from "../../model/project.js";

/** `getWhere.field.eq(value)`, as in v2. */
export function hasDottedQueries({ alpha = 0 }: Dialect): boolean {
  return alpha < 14;
}

/** `Token.Transfer.handler` and `isLive`. The later alphas have v3's API, imported from `generated`. */
export function hasContractExports({ alpha = 0 }: Dialect): boolean {
  return alpha < 22;
}
