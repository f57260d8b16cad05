import { systemClock } from "../../runtime/model/clock.js";
import { SluiceError } from "../../runtime/model/errors.js";
import type { Logger } from "../../runtime/model/logger.js";
import type { Chain, Project } from "../../runtime/model/project.js";
import type { Database } from "../../runtime/store/database.js";
import { readVersions } from "../../runtime/store/versions/versions.js";

export type StartBlockOptions = {
  readonly database: Database;
  readonly schemaName: string;
  /** The stored data is about to be deleted. */
  readonly reset: boolean;
  readonly logger: Logger;
  readonly signal: AbortSignal;
};

export const isUnresolved = ({ startsAtHead, skip }: Chain): boolean => startsAtHead === true && !skip;

/**
 * Turns `start_block: latest` into a number: the one that is stored with the tables, or else the node's head.
 * If the signal aborts first, the project is given back as it was.
 */
export async function withStartBlocks(project: Project, options: StartBlockOptions): Promise<Project> {
  if (!project.chains.some(isUnresolved)) return project;
  const { database, schemaName, reset, logger, signal } = options;
  // A chain that only a redeploy's build has must start there again when that build resumes.
  const versions = reset ? [] : Object.values(await readVersions(database.pool, schemaName));
  const stored = versions.flatMap(({ deployment }) => deployment.chains);
  const chains: Chain[] = [];
  try {
    for (const chain of project.chains) {
      const known = stored.find(({ id }) => id === chain.id)?.startBlock;
      chains.push(isUnresolved(chain) ? startingAt(known ?? (await headOf(chain, logger, signal)), chain) : chain);
    }
  } catch (error) {
    if (signal.aborted) return project;
    throw error;
  }
  return { ...project, chains };
}

async function headOf(chain: Chain, logger: Logger, signal: AbortSignal): Promise<number> {
  const { createSource } = await import("../../runtime/sources/create-source.js");
  const source = await createSource(chain, { logger, clock: systemClock });
  const { number } = await source.connect(signal).finally(() => source.close());
  logger.info(`Chain ${chain.id} starts at its latest block, ${number}.`);
  return number;
}

function startingAt(startBlock: number, chain: Chain): Chain {
  const refuse = (what: string): SluiceError =>
    new SluiceError(`Chain ${chain.id}: ${what} is before its start_block "latest", which is block ${startBlock}.`, {
      hint: "Give the chain a number as its start_block.",
    });
  if ((chain.endBlock ?? Infinity) < startBlock) throw refuse(`end_block ${chain.endBlock}`);
  const early = chain.contracts.find((contract) => (contract.startBlock ?? Infinity) < startBlock);
  if (early !== undefined) throw refuse(`the start_block ${early.startBlock} of ${early.contract}`);
  return { ...chain, startBlock, startsAtHead: false };
}
