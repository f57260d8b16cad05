import { systemClock } from "../../runtime/model/clock.js";
import { isTransient } from "../../runtime/store/connection-errors.js";
import { readVersions, type Version, type Versions } from "../../runtime/store/versions/versions.js";
import type { FollowOptions } from "./follow-version.js";
import { Promotion } from "./promotion.js";

const LOOK_EVERY_MS = 500;

/**
 * Indexes a version that is not live, while the API serves the one that is. A build takes over when it has caught up.
 */
export async function stayAside(
  options: FollowOptions,
  own: Version,
  index: (signal: AbortSignal) => Promise<void>,
): Promise<{ readonly hasMoved: boolean; readonly finishing: Promotion["finishing"] }> {
  const { logger, signal } = options;
  if (own.slot === "next") {
    logger.info(`Building the new version in the schema "${own.schemaName}". It takes over when it has caught up.`);
  } else {
    logger.warn(
      `This version has been replaced. It goes on in the schema "${own.schemaName}", and its API serves the live one.\n` +
        "  envio rollback makes it live again. Once it is not needed, stop this process and run envio prune.",
    );
  }
  const promotion = new Promotion(options);
  const over = new AbortController();
  const until = AbortSignal.any([signal, over.signal]);
  let hasMoved = false;
  const watching = watch(options, until, async (versions) => {
    const now = versions[own.slot];
    hasMoved = now?.id !== own.id || (own.slot === "next" && (await promotion.consider(now, versions.live)));
    if (hasMoved) over.abort();
  }).finally(() => over.abort());
  watching.catch(() => {});
  try {
    await index(until);
    // Under --exit-at-end, a build that has reached its end has yet to take over.
    if (own.slot === "next") await watching;
  } finally {
    over.abort();
    await watching;
  }
  return { hasMoved, finishing: promotion.finishing };
}

/** For a process whose version is gone. Were it to exit, it might be restarted, and build that version again. */
export async function serveOnly(options: FollowOptions): Promise<void> {
  options.logger.warn("The tables of this version have been dropped. This process only serves the live ones: stop it.");
  await watch(options, options.signal, async () => {});
}

async function watch(
  { database, schemaName, serve }: FollowOptions,
  signal: AbortSignal,
  look: (versions: Versions) => Promise<void>,
): Promise<void> {
  while (!signal.aborted) {
    try {
      const versions = await readVersions(database.pool, schemaName);
      if (versions.live !== undefined) serve(versions.live.deployment);
      await look(versions);
    } catch (error) {
      // The indexer reports an outage.
      if (!isTransient(error)) throw error;
    }
    await systemClock.sleep(LOOK_EVERY_MS, signal).catch(() => {});
  }
}
