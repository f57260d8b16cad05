import type { Contract, Project } from "../../../runtime/model/project.js";
import type { Output } from "./output.js";

/** What codegen needs from a dialect. */
export type Generator = {
  output(project: Project): Output;
  /** The handler module of these contracts, before the user has written it. */
  stub(contracts: readonly Contract[], project: Project): Stub;
};

export type Stub = {
  readonly imports: { readonly names: readonly string[]; readonly from: string };
  /** Valid as TypeScript and as JavaScript: the types are inferred. */
  readonly statements: readonly string[];
};
