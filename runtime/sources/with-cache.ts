import type { Chain } from "../model/project.js";
import type { CacheFolder } from "./cache/cache-folder.js";
import { CachedSource } from "./cache/cached-source.js";
import { loadEcosystem } from "./ecosystems.js";
import { evmTraits } from "./evm/cache-traits.js";
import { loadKeccak } from "./evm/keccak.js";
import type { Source, SourceTools } from "./source.js";

/** The chain's source behind the chain cache. No file is touched until `connect`. */
export async function withCache(
  source: Source,
  chain: Chain,
  options: SourceTools & { readonly folder: CacheFolder },
): Promise<Source> {
  const settings = chain.source;
  const traits =
    settings.kind === "evm"
      ? evmTraits(settings, await loadKeccak())
      : loadEcosystem(settings.ecosystem).cacheTraits({ ...chain, source: settings });
  return new CachedSource(source, { ...options, chainId: chain.id, traits });
}
