import type { Chain } from "../model/project.js";
import type { CacheFolder } from "./cache/cache-folder.js";
import { CachedSource } from "./cache/cached-source.js";
import { evmTraits } from "./evm/cache-traits.js";
import { loadKeccak } from "./evm/keccak.js";
import type { Source, SourceTools } from "./source.js";

/** The chain's source behind the chain cache. No file is touched until `connect`. */
export async function withCache(
  source: Source,
  chain: Chain,
  options: SourceTools & { readonly folder: CacheFolder },
): Promise<Source> {
  const traits = evmTraits(chain.source, await loadKeccak());
  return new CachedSource(source, { ...options, chainId: chain.id, traits });
}
