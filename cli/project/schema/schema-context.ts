import type { ASTNode } from "graphql/language/ast.js";
import type { SchemaRules } from "../../../runtime/dialects/rules.js";

export type SchemaOptions = SchemaRules & {
  readonly snakeCaseColumns: boolean;
  /** Entities without `@crossChain` have rows per chain. */
  readonly perChain?: boolean | undefined;
  readonly history?: boolean | undefined;
};

/** What each step of reading a schema takes: the naming rules, and where to report. */
export type SchemaContext = SchemaOptions & {
  error(node: ASTNode, message: string, hint?: string): void;
  warn(node: ASTNode, message: string): void;
};
