import { systemClock } from "../../runtime/model/clock.js";
import { awaitedWrite } from "../../runtime/store/versions/awaited-write.js";
import type { Place } from "./place-project.js";

const LOOK_EVERY_MS = 2000;

/** An exchange of versions waits for each indexer's open write, which can take hours. This says so, and why. */
export async function tellingWait<T>(place: Place, subject: string, exchange: Promise<T>): Promise<T> {
  const over = new AbortController();
  // It only explains, so the exchange goes on whatever becomes of it.
  tellUntil(place, subject, over.signal).catch(() => {});
  return exchange.finally(() => over.abort());
}

async function tellUntil({ database, schemaName, logger }: Place, subject: string, over: AbortSignal): Promise<void> {
  for (let told: string | undefined; ;) {
    await systemClock.sleep(LOOK_EVERY_MS, over);
    const write = await awaitedWrite(database.pool, schemaName);
    if (write === undefined || over.aborted) continue;
    const work = write.buildsIndex ? `building an index${write.table ? ` on "${write.table}"` : ""}` : "a commit";
    if (work !== told) logger.info(`${subject} waits for an indexer to finish ${work}. Queries go on meanwhile.`);
    told = work;
  }
}
