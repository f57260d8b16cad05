import type { Client } from "../../sources/evm/client/types.js";
import type { Added, Model } from "./types.js";

/** An entity that is called `client` keeps its place on the context. */
export type WithClient<M extends Model> = "client" extends keyof M["entities"]
  ? unknown
  : Added<M, { readonly client: Client }>;
