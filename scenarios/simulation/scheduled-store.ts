import type { Store } from "../../runtime/store/store.js";
import type { Cut } from "./database.js";
import { Failure } from "./failure.js";
import type { Random } from "./random.js";
import type { Life } from "./scheduler.js";
import type { World } from "./world.js";

/** A real store whose calls take virtual time. Each one reaches the database alone, in an order that the seed decides. */
export function scheduledStore(store: Store, world: World, life: Life, random: Random): Store {
  const { scheduler, server } = world;
  const { latencyMs = 0, failureRate = 0 } = world.scenario.database;
  const start = world.starts;

  function call<T>(name: string, work: () => Promise<T>): Promise<T> {
    const changesRows = name === "commit" || name === "rollback";
    world.storeCalls++;
    return new Promise((resolve) => {
      scheduler.after(random.delay(latencyMs), async () => {
        // What a process sent just before it died may still arrive.
        if (!life.isAlive && random.chance(0.5)) return;
        const cuts: Cut[] = changesRows ? [random.int(0, 12), "after-commit"] : [0];
        const cut = random.maybe(changesRows ? 2 * failureRate : failureRate / 4, random.pick(cuts));
        const answer = server.withCut(cut, work);
        const [{ status }] = await Promise.allSettled([answer]);
        scheduler.note(`process ${start}: ${name} ${status}${cut === undefined ? "" : ` (cut: ${cut})`}`);
        if (changesRows && status === "fulfilled" && start !== world.starts) {
          throw new Failure("two-writers", `Process ${start} wrote after process ${world.starts} had taken over.`);
        }
        if (changesRows) await world.inspect();
        if (name === "rollback") await world.inspectPast();
        scheduler.after(random.delay(latencyMs), () => {
          if (life.isAlive) resolve(answer);
        });
      });
    });
  }

  return {
    resume: () => call("resume", () => store.resume()),
    load: (entity, ids, queries) =>
      call(`load ${entity} [${ids.join()}] and ${queries.length} queries`, () => store.load(entity, ids, queries)),
    loadPages: (entity, pages) => call(`load ${pages.length} pages of ${entity}`, () => store.loadPages(entity, pages)),
    commit: (commit) => call("commit", () => store.commit(commit)),
    rollback: (rollback) => call("rollback", () => store.rollback(rollback)),
    buildIndexes: () => call("build indexes", () => store.buildIndexes()),
    recordError: (message) => call("record error", () => store.recordError(message)),
    isTransient: (error) => store.isTransient(error),
  };
}
