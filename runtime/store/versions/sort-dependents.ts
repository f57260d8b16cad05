import { sql } from "kysely";
import { SluiceError } from "../../model/errors.js";
import type { Deployment } from "../deployment.js";
import { bulleted } from "../differences.js";
import { takenNames } from "../prepare-store.js";
import type { Queries } from "../transaction.js";
import { type Dependent, findDependents } from "./find-dependents.js";
import { shapeOf } from "./own-objects.js";
import type { Version } from "./versions.js";

export type Dependents = {
  /** They are made again on the tables that become live. */
  readonly kept: readonly Dependent[];
  /** A sentence for each that cannot be. No take-over happens while there is one. */
  readonly obstacles: readonly string[];
};

/** Something of the user's is in the way of a take-over. */
export class Obstructed extends SluiceError {
  constructor(obstacles: readonly string[], cause?: unknown) {
    super(`Objects of yours cannot follow to the other version's tables:\n${bulleted(obstacles)}`, {
      hint: "Nothing was changed. Change them to fit both versions, or drop them and create them again afterwards.",
      cause,
    });
  }
}

export function describeDependent({ kind, name }: Dependent): string {
  return `${kind} ${name}`;
}

/** What would become of all that users have built on the live tables, if `wanted` took their place. It only reads. */
export async function sortDependents(db: Queries, live: Version, wanted: Deployment): Promise<Dependents> {
  const [before, after] = [shapeOf(live.deployment), shapeOf(wanted)];
  const isGone = ({ name, column }: Dependent["uses"][number]): boolean =>
    before.has(name) && !(after.has(name) && (column === null || after.get(name)?.includes(column)));
  const kept: Dependent[] = [];
  const obstacles = [
    ...(await takenNames(db, live.schemaName, [...after.keys()]))
      .filter((name) => !before.has(name))
      .map((name) => `${name} is yours, and the other version needs that name`),
    ...(await addedColumns(db, live.schemaName, before)),
  ];
  for (const dependent of await findDependents(db, live)) {
    const { create, drop, foreignOwner, uses } = dependent;
    const gone = uses.find(isGone);
    const subject = describeDependent(dependent);
    if (create === null) {
      obstacles.push(`${subject} depends on ${uses[0]?.name ?? "the tables"}, and Sluice cannot make it again`);
    } else if (gone !== undefined) {
      // An index or a default means nothing without its column, and stays with it.
      const name = gone.column === null ? gone.name : `${gone.name}.${gone.column}`;
      if (drop !== null) obstacles.push(`${subject} uses ${name}, which is gone`);
    } else if (foreignOwner !== null) {
      obstacles.push(`${subject} belongs to ${foreignOwner}, and the indexer's role is no member of that one`);
    } else kept.push(dependent);
  }
  return { kept, obstacles };
}

async function addedColumns(db: Queries, schemaName: string, shape: ReturnType<typeof shapeOf>): Promise<string[]> {
  const { rows } = await sql<{ relname: string; attname: string }>`
    select relname, attname from pg_attribute join pg_class c on c.oid = attrelid join pg_namespace n on n.oid = relnamespace
    where nspname = ${schemaName} and relname = any(${[...shape.keys()]}) and relkind = 'r' and attnum > 0 and not attisdropped
    order by relname, attnum`.execute(db);
  return rows
    .filter(({ relname, attname }) => !shape.get(relname)?.includes(attname))
    .map(({ relname, attname }) => `column ${relname}.${attname} was added by hand, and the schema does not have it`);
}
