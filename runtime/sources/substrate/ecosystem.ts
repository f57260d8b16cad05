import type { Ecosystem } from "../ecosystem.js";
import type { Selected as AnySelected } from "../source.js";
import { loadCodec } from "./codec.js";
import { keccak } from "./plain-keccak.js";
import { asCanonical, canonicalAddress } from "./scale/addresses.js";
import { type Filterable, paramFilterOf, type Selected, type Selects } from "./selects.js";
import type { SubstrateSettings } from "./settings.js";
import { SubstrateSource } from "./substrate-source.js";

export const ecosystem: Ecosystem<SubstrateSettings, Selects> = {
  createSource: async (chain, tools) =>
    new SubstrateSource(chain, { ...tools, codec: await loadCodec(chain.source.own) }),

  cacheTraits({ source: { own } }) {
    // Blocks are decoded with the node's metadata, so the saved files shape no payload.
    const { metadataPath: _metadataPath, ...decoding } = own;
    return {
      decoding,
      addressOf(payload) {
        const { srcAddress, address } = payload as Filterable;
        return asCanonical(srcAddress ?? address ?? "");
      },
      filterOf: (selected) => paramFilterOf(selected as AnySelected<never> as Selected, own, keccak),
    };
  },

  canonicalAddress: (address, { source }) => canonicalAddress(address, source.own.ss58Prefix),
};
