import { createRequire } from "node:module";
import type { Declarations } from "../../runtime/dialects/codegen/output.js";
import type { EcosystemChain } from "../../runtime/model/ecosystem.js";
import type { Project } from "../../runtime/model/project.js";

/** What codegen needs from a kind of chain that is not EVM. */
export type EcosystemGenerator<Own = unknown> = {
  /**
   * `.envio/<ecosystem>.d.ts`. It exports `Api`, the type of `indexer.<ecosystem>`, and `Simulated`, that of an entry
   * of `simulate`. It runs at each start, to see whether the file is current.
   */
  types(chains: readonly EcosystemChain<Own>[], project: Project): string | Declarations;
  /** The statements of a first handler module, which imports `indexer`. Valid as TypeScript and as JavaScript. */
  stub(chains: readonly EcosystemChain<Own>[]): string[];
};

/** Each module exports `generator`, and is loaded only by a project that has such a chain. */
const GENERATOR_MODULES: Record<string, string> = {
  cosmos: "./cosmos/generator.js",
  stellar: "./stellar/generator.js",
  substrate: "./substrate/generator.js",
};

export function loadEcosystemGenerator(name: string): EcosystemGenerator {
  const path = GENERATOR_MODULES[name];
  if (path === undefined) throw new Error(`There is no ecosystem "${name}".`);
  return (createRequire(__filename)(path) as { generator: EcosystemGenerator }).generator;
}
