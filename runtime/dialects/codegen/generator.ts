import type { Contract, Project } from "../../model/project.js";
import type { Output } from "./output.js";

/** With what codegen has found in the project's own code, since a generator reads no files. */
export type SurveyedProject = Project & {
  /** Its tests write their own `context.<Entity>`, with none of the methods that Sluice adds. */
  readonly mocksContext: boolean;
  /** The enums that its handlers treat as objects. */
  readonly enumsUsedAsValues: readonly string[];
  /** The `.ts` files of the generated package that its scripts name, by their paths within it. */
  readonly patchedSources: readonly string[];
};

/** What a dialect's `codegen/generator.ts` exports as `generator`. */
export type Generator = {
  output(project: SurveyedProject): Output;
  /** The handler module of these contracts, before the user has written it. */
  stub(contracts: readonly Contract[], project: Project): Stub;
};

export type Stub = {
  readonly imports: { readonly names: readonly string[]; readonly from: string };
  /** Valid as TypeScript and as JavaScript: the types are inferred. */
  readonly statements: readonly string[];
};
