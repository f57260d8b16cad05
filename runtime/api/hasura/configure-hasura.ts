import { z } from "zod";
import { type Clock, systemClock } from "../../model/clock.js";
import type { Environment } from "../../model/environment.js";
import { SluiceError, messageOf } from "../../model/errors.js";
import type { Logger } from "../../model/logger.js";
import { type Catalog, type Deployment, catalogOf, readPublicAccess } from "../catalog.js";
import { hasuraEndpoint } from "./endpoint.js";
import { mergeMetadata } from "./merge-metadata.js";
import { Conflict, type Inconsistency, MetadataClient } from "./metadata-client.js";

export { hasuraEndpoint } from "./endpoint.js";

export type ConfigureOptions = Deployment & {
  readonly env: Environment;
  readonly logger: Logger;
  readonly signal: AbortSignal;
  readonly clock?: Clock;
};

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 15_000;
/** Conflicts are retried quietly this many times. */
const QUIET_CONFLICTS = 3;

/** Exposes the tables in the Hasura that the variables name, if any. Tries until done or aborted, and never rejects. */
export async function configureHasura(options: ConfigureOptions): Promise<void> {
  const { env, logger, signal, schemaName, clock = systemClock } = options;
  let client: MetadataClient, catalog: Catalog;
  try {
    const endpoint = hasuraEndpoint(env);
    if (endpoint === undefined) return;
    client = new MetadataClient(endpoint, env, signal);
    catalog = catalogOf(options, readPublicAccess(env));
  } catch (error) {
    return logger.error(error instanceof SluiceError ? error.describe() : messageOf(error));
  }

  let lastProblem: string | undefined;
  for (let attempt = 0; !signal.aborted; attempt++) {
    try {
      for (const warning of await synchronize(client, catalog, schemaName)) logger.warn(warning);
      return logger[lastProblem === undefined ? "debug" : "info"]("Hasura is configured.");
    } catch (error) {
      const problem = messageOf(error);
      const quiet =
        signal.aborted || problem === lastProblem || (error instanceof Conflict && attempt < QUIET_CONFLICTS);
      if (!quiet) {
        logger.warn(`${problem} Indexing goes on, and Sluice will try again.`);
        lastProblem = problem;
      }
    }
    await clock.sleep(Math.min(FIRST_WAIT_MS * 2 ** attempt, LONGEST_WAIT_MS), signal).catch(() => {});
  }
}

/** Gives the warnings. */
async function synchronize(client: MetadataClient, catalog: Catalog, schemaName: string): Promise<string[]> {
  let inconsistent = await client.reload();
  const current = await client.export();
  const { metadata, changed, source, warnings } = mergeMetadata(current.metadata, catalog, schemaName);

  const requireOurTables = (): void => {
    const obstacle = inconsistent.find((object) => blocksUs(object, catalog, source));
    if (obstacle === undefined) return;
    throw new SluiceError(
      `Hasura cannot expose the tables (${obstacle.reason}). Is its source "${source}" the indexer's database?`,
    );
  };

  if (changed) {
    let result = await client.replace(metadata, current.version, false);
    inconsistent = result.inconsistent;
    requireOurTables();
    // What is left is the user's, such as a permission on a dropped column. It stays for them to mend.
    if (!result.applied) result = await client.replace(metadata, current.version, true);
    if (!result.applied) throw new SluiceError(`Hasura refused the metadata (${result.inconsistent[0]?.reason}).`);
    inconsistent = result.inconsistent;
  }
  requireOurTables();
  return [
    ...warnings,
    ...inconsistent.map(({ type, name, reason }) => `Hasura has set aside ${name ?? type}: ${reason}`),
  ];
}

const tableName = z.object({ schema: z.string(), name: z.string() });

function blocksUs({ type, definition }: Inconsistency, catalog: Catalog, source: string): boolean {
  if (type === "source") return definition === source;
  const table = type === "table" ? tableName.safeParse(definition).data : undefined;
  return catalog.tables.some(({ schema, name }) => table?.schema === schema && table.name === name);
}
