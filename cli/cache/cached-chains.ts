import type { IndexerOptions } from "../../runtime/engine/indexer.js";
import { systemClock } from "../../runtime/model/clock.js";
import type { Logger } from "../../runtime/model/logger.js";
import { CacheFolder } from "../../runtime/sources/cache/cache-folder.js";
import { realDisk } from "../../runtime/sources/cache/disk.js";
import { withCache } from "../../runtime/sources/with-cache.js";
import type { CacheSettings } from "./settings.js";

type Chains = IndexerOptions["chains"];

/** Puts the chains' sources behind one cache. */
export function cachedChains(chains: Chains, settings: CacheSettings, logger: Logger): Promise<Chains> {
  const folder = new CacheFolder({ disk: realDisk(settings.folder), maxBytes: settings.maxBytes, logger });
  const options = { folder, logger, clock: systemClock };
  return Promise.all(
    chains.map(async ({ chain, source }) => ({ chain, source: await withCache(source, chain, options) })),
  );
}
