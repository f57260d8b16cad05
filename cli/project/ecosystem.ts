import type { z } from "zod";
import type { EcosystemSettings } from "../../runtime/model/ecosystem.js";
import type { Deployment } from "../../runtime/model/project.js";
import type { ConfigContext } from "./config/config-context.js";
import type { ConfigNode } from "./config/config-node.js";

/** How the config describes a kind of chain that is not EVM. */
export type EcosystemConfig<Keys extends z.ZodRawShape = z.ZodRawShape, Own = unknown> = {
  /** A chain's keys beyond those that all have, built from `shapes`. Each is optional: `read` reports what is missing. */
  readonly keys: Keys;
  /** An `rpc` URL may be a WebSocket's. */
  readonly sockets?: boolean;
  /** A block is never replaced, so nothing is kept to undo one. */
  readonly isFinal?: boolean;
  /** Reports mistakes at `node`'s children, and goes on. */
  read(entry: z.output<z.ZodObject<Keys>>, node: ConfigNode, context: EcosystemContext): EcosystemPart<Own>;
};

export type EcosystemContext = ConfigContext & {
  readonly chainId: number;
  /** The project's folder, where its libraries are installed. */
  readonly root: string;
  /** The absolute path of a file that the config names. `envio dev` watches it. */
  readonly fileOf: (written: string) => string;
};

export type EcosystemPart<Own> = Pick<EcosystemSettings<Own>, "own" | "facts" | "hasOtherService"> & {
  /** With canonical addresses. Handlers can add to each. */
  readonly contracts: readonly Deployment[];
};
