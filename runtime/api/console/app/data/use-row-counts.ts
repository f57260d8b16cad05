import { useEffect, useState } from "react";
import { abortable, follow, type Pace, pacer } from "../server/follow.js";
import { queryRoot } from "../server/graphql.js";
import { useSession } from "../server/session.js";
import { useRewinds } from "../server/use-live.js";
import { countIn, countQuery } from "./queries.js";
import { select } from "./selection.js";

/** Counting scans the table, so each count may take a fiftieth of the time. */
export const COUNT_PACE: Pace = { minRestMs: 1_000, restFactor: 50 };
/** And all of them together, one at a time, a tenth. */
const PASS_PACE: Pace = { minRestMs: 1_000, restFactor: 10 };

export type RowCounts = ReadonlyMap<string, number>;

/** By table name. A table is missing until it has been counted, and all are without the role `admin`. */
export function useRowCounts(): RowCounts {
  const { project, access, commits } = useSession();
  const rewinds = useRewinds();
  const [counts, setCounts] = useState<RowCounts>(new Map());

  useEffect(() => {
    if (access.secret === undefined) return setCounts(new Map());
    return abortable((signal) => {
      const tallies = project.tables.map((table) => ({ table, revision: -1, dueAt: 0, restMs: pacer(COUNT_PACE) }));

      async function countDueTables(): Promise<boolean> {
        const { revision } = commits;
        for (const tally of tallies) {
          const startedAt = performance.now();
          if (tally.revision === revision || startedAt < tally.dueAt) continue;
          const query = countQuery(select(tally.table, { filters: [], sort: undefined }));
          const count = countIn(await queryRoot(query, access.secret, signal).catch(() => undefined));
          if (signal.aborted) break;
          tally.dueAt = performance.now() + tally.restMs(performance.now() - startedAt);
          if (count === undefined) continue;
          tally.revision = revision;
          setCounts((last) =>
            last.get(tally.table.name) === count ? last : new Map(last).set(tally.table.name, count),
          );
        }
        return tallies.every((tally) => tally.revision === revision);
      }

      return follow(countDueTables, commits, PASS_PACE, signal);
    });
  }, [project, access.secret, commits, rewinds]);

  return counts;
}
