import type { Ecosystem } from "../ecosystem.js";
import type { Selects, StellarSettings } from "./settings.js";
import { contractAddress } from "./strkey.js";

export const ecosystem: Ecosystem<StellarSettings, Selects> = {
  async createSource(chain, tools) {
    const [{ StellarSource }, { createCodec, loadXdr }] = await Promise.all([
      import("./stellar-source.js"),
      import("./xdr/codec.js"),
    ]);
    return new StellarSource(chain, { ...tools, codec: createCodec(loadXdr(chain.source.root)) });
  },

  cacheTraits: ({ source: { own } }) => ({
    decoding: { passphrase: own.passphrase, specs: own.specs },
    // Only an event and a call are ever selected by their contract.
    addressOf: (payload) => (payload as { contractId: string }).contractId,
    filterOf: () => () => true,
  }),

  canonicalAddress: contractAddress,
};
