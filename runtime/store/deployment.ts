import { randomUUID } from "node:crypto";
import type { Pool } from "pg";
import { codeOf, SluiceError } from "../model/errors.js";
import type { Chain, Contract, Project } from "../model/project.js";
import type { Schema } from "../model/schema.js";
import { FORMAT_VERSION } from "./internal-tables.js";
import { UNDEFINED_SCHEMA, UNDEFINED_TABLE } from "./sql-states.js";
import { type Queries, queriesOn } from "./transaction.js";

/** The part of a project that decides what its tables hold. It is stored with them, and has no URL or absolute path. */
export type Deployment = {
  /** Names one set of tables for as long as it exists, whichever schema a redeploy moves it to. */
  readonly version: string;
  readonly name: string;
  readonly dialect: Project["dialect"]["name"];
  readonly schema: Schema;
  readonly contracts: readonly Pick<Contract, "name" | "triggers" | "calls">[];
  readonly chains: readonly DeployedChain[];
  readonly ordering: Project["ordering"];
  readonly rawEvents: boolean;
  /** Of the handlers that write now. Unknown where only `envio dev` or `db-migrate` has been. */
  readonly code?: HandlerCode | undefined;
  /** Earlier rows were written by other handlers. */
  readonly isMixed?: boolean | undefined;
};

export type HandlerCode = {
  /** A hash of each of the project's own modules that handlers load, by its path in the project. */
  readonly files: Readonly<Record<string, string>>;
  /** The nullable fields that no handler can be setting. */
  readonly unusedProperties: readonly string[];
};

export type DeployedChain = Pick<Chain, "id" | "startBlock" | "endBlock" | "contracts"> & {
  readonly ecosystem: string;
  readonly addressFormat?: string;
  readonly facts?: Readonly<Record<string, string>>;
};

export function deploymentOf(project: Project, code?: HandlerCode): Deployment {
  return {
    version: randomUUID(),
    name: project.name,
    dialect: project.dialect.name,
    schema: project.schema,
    contracts: project.contracts.map(({ name, triggers, calls }) => ({ name, triggers, calls })),
    chains: project.chains
      .filter((chain) => !chain.skip)
      .map(({ id, startBlock, endBlock, contracts, source }) => ({
        id,
        startBlock,
        endBlock,
        contracts,
        ...describeSource(source),
      })),
    ordering: project.ordering,
    rawEvents: project.rawEvents,
    code,
  };
}

/** A chain's settings, less its URLs, keys and paths. */
function describeSource(source: Chain["source"]): Pick<DeployedChain, "ecosystem" | "addressFormat" | "facts"> {
  if (source.kind === "evm") return { ecosystem: source.kind, addressFormat: source.addressFormat };
  return { ecosystem: source.ecosystem, facts: source.facts };
}

/** What an API needs in order to serve a schema's tables. Undefined until an indexer has created them. */
export async function readDeployment(
  pool: Pool,
  schemaName: string,
): Promise<{ name: string; schema: Schema; chainIds: number[] } | undefined> {
  const stored = await unlessMissing(selectDeployment(queriesOn(pool, schemaName)));
  return stored && { name: stored.name, schema: stored.schema, chainIds: stored.chains.map((chain) => chain.id) };
}

export async function selectDeployment(db: Queries): Promise<Deployment | undefined> {
  const state = await db.selectFrom("sluice_state").select(["format_version", "deployment"]).executeTakeFirst();
  if (state !== undefined && state.format_version > FORMAT_VERSION) {
    throw new SluiceError(
      `The stored data has format ${state.format_version}, and this version of Sluice reads up to ${FORMAT_VERSION}.`,
      { hint: "Upgrade Sluice. Nothing was changed." },
    );
  }
  return state?.deployment;
}

/** Undefined where the query's table does not exist. */
export async function unlessMissing<T>(query: Promise<T>): Promise<T | undefined> {
  try {
    return await query;
  } catch (error) {
    if (codeOf(error) === UNDEFINED_TABLE || codeOf(error) === UNDEFINED_SCHEMA) return undefined;
    throw error;
  }
}
