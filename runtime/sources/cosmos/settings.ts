import type { EcosystemChain } from "../../model/ecosystem.js";
import type { ProtoSchema } from "./protobuf/schema.js";

export type AttributeEncoding = "text" | "base64";

export type CosmosSettings = {
  /** What the chain's headers may call it. One that restarted at an upgrade has had several names. */
  readonly chainIds: readonly string[];
  /** Unset, it is detected in each block. */
  readonly attributeEncoding?: AttributeEncoding | undefined;
  /** From the project's own `.proto` files. */
  readonly protos: ProtoSchema;
};

export type CosmosChain = EcosystemChain<CosmosSettings>;
