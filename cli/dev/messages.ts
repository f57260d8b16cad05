import type { Environment } from "../../runtime/model/environment.js";
import type { Project } from "../../runtime/model/project.js";
import type { IndexerStatus } from "../../runtime/model/status.js";
import type { Layout } from "../../runtime/store/column-types.js";
import type { Connection } from "../../runtime/store/database.js";

export type Assignment = { readonly connection: Connection; readonly layout: Layout; readonly epoch: number };

export type ToChild =
  | { readonly kind: "load"; readonly project: Project; readonly env: Environment }
  | ({ readonly kind: "run" } & Assignment)
  | { readonly kind: "stop" };

export type FromChild =
  | { readonly kind: "loaded" }
  | { readonly kind: "status"; readonly status: IndexerStatus }
  | { readonly kind: "failed"; readonly message: string };
