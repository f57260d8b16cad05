import type { EcosystemChain, EcosystemTrigger } from "../model/ecosystem.js";
import type { ChainTraits } from "./cache/streams.js";
import type { Transport } from "./rpc/transport.js";
import type { Source, SourceTools } from "./source.js";

/**
 * How a kind of chain that is not EVM is read. `Own` is what its config reader gives, and `Selects` what one of its
 * handlers asks for.
 */
export type Ecosystem<Own = unknown, Selects = unknown> = {
  /** Nothing is sent until `connect`. Payloads are plain data with no cycles, so that the chain cache can keep them. */
  createSource(
    chain: EcosystemChain<Own>,
    tools: SourceTools & { readonly transport: Transport },
  ): Promise<Source<EcosystemTrigger<Selects>>>;

  /** Its `decoding` must cover the contents of any file that shapes a payload. */
  cacheTraits(chain: EcosystemChain<Own>): ChainTraits;

  /** The form in which addresses are compared, stored and shown. Throws a `SluiceError` if the text is no address. */
  canonicalAddress(address: string, chain: EcosystemChain<Own>): string;
};
