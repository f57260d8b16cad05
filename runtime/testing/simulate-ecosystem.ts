import { createRequire } from "node:module";
import type { Place } from "../dialects/v3/ecosystems/ecosystem-api.js";
import type { Simulated } from "./simulated-source.js";

/** Reads a test's `simulate` list, with `simulate` of `<ecosystem>/simulate.ts`. The result is in chain order. */
export function simulateEcosystem(
  written: readonly unknown[],
  place: Place<unknown> & { readonly firstBlock: number },
): Simulated[] {
  const path = `./${place.chain.source.ecosystem}/simulate.js`;
  return (createRequire(__filename)(path) as { simulate: typeof simulateEcosystem }).simulate(written, place);
}
