import { readSchema } from "../../cli/project/read-schema.fixture.js";
import type { EntityAccess, Handler, RegisterScope, Scope } from "../../runtime/engine/handler.js";
import { Indexer } from "../../runtime/engine/indexer.js";
import type { Limits } from "../../runtime/engine/limits.js";
import type { Item } from "../../runtime/model/item.js";
import { silentLogger } from "../../runtime/model/logger.js";
import type { Chain, Project, Trigger } from "../../runtime/model/project.js";
import type { Source } from "../../runtime/sources/source.js";
import type { Database } from "../../runtime/store/database.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { leaseStore } from "../../runtime/store/prepare-store.js";
import { SqlStore } from "../../runtime/store/sql-store.js";
import { describeWithPostgres, startPostgres, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import type { Log, ScriptedChain } from "./scripted-chain.js";

type Callback = (log: Log, db: Record<string, EntityAccess>, item: Item & Pick<Scope, "chainId" | "effect">) => unknown;

export type TestHandler = {
  handle?: Callback;
  /** `true` uses `handle`. */
  preload?: Callback | true;
  register?: (log: Log, scope: RegisterScope) => unknown;
  wildcard?: boolean;
};

export type Setup = {
  schema: string;
  chains: ScriptedChain[];
  /** What the engine reads the chains through, if not themselves. */
  sources?: Source[];
  /** By `Contract.Event`. A contract's one address is its name in lower case; `Child…` contracts have none. */
  handlers: Record<string, TestHandler>;
  /** Follow the others. */
  blockHandlers?: Handler[];
  chain?: Partial<Chain>;
  project?: Partial<Project>;
  limits?: Partial<Limits>;
};

export const REORG_DEPTH = 10;

export function projectOf({ schema, chains, handlers, chain, project }: Setup): Project {
  const names = Object.keys(handlers).map((key) => key.split(".") as [string, string]);
  const contracts = [...new Set(names.map(([contract]) => contract))].map((name) => ({
    name,
    abi: [],
    triggers: names.filter(([contract]) => contract === name).map(([, event]) => triggerOf(event)),
  }));
  return {
    name: "test",
    paths: { root: __dirname, config: "", schema: "", abis: [], output: "" },
    dialect: { name: "v2", version: "2.32.0", preloadHandlers: false },
    schema: readSchema(schema),
    contracts,
    chains: chains.map(({ id }) => ({
      id,
      startBlock: 0,
      reorgDepth: REORG_DEPTH,
      blockLag: 0,
      skip: false,
      contracts: contracts.map(({ name }) => ({
        contract: name,
        addresses: name.startsWith("Child") ? [] : [name.toLowerCase()],
      })),
      source: { kind: "evm", addressFormat: "lowercase", endpoints: [], missingVariables: [] },
      ...chain,
    })),
    ordering: "unordered",
    rollbackOnReorg: true,
    rawEvents: false,
    batchSize: 5000,
    ...project,
  } as Project;
}

function triggerOf(name: string): Trigger {
  const abi = { type: "event", name, inputs: [] } as const;
  return {
    kind: "evm-event",
    name,
    abi,
    paramNames: [],
    tuples: "array",
    fields: { block: [], transaction: [] },
    labels: [],
  };
}

function handlersOf({ contracts, schema }: Project, given: Setup["handlers"]): Handler[] {
  const adapt = (callback: Callback | undefined): Handler["handle"] =>
    callback &&
    ((item, { entities, chainId, effect }) => {
      const db = Object.fromEntries(schema.entities.map(({ name }, i) => [name, entities[i]!]));
      return callback(item.payload as Log, db, { ...item, chainId, effect });
    });
  return contracts.flatMap(({ name: contract, triggers }) =>
    triggers.map((trigger) => {
      const name = `${contract}.${trigger.name}`;
      const { handle, preload, register, wildcard = false } = given[name]!;
      return {
        name,
        subscription: { contract, trigger, wildcard, fromBlock: 0 },
        handle: adapt(handle),
        preload: adapt(preload === true ? handle : preload),
        register: register && ((item, scope) => register(item.payload as Log, scope)),
      };
    }),
  );
}

/** The real engine and store, on a schema of a real PostgreSQL that is new for each test. */
export class Harness {
  postgres!: TestPostgres;
  database!: Database;
  schemaName = "";
  readonly #running: { stop(): Promise<unknown> }[] = [];

  async rows(statement: string, values?: unknown[]) {
    return (await this.database.readPool.query(statement.replaceAll("$.", `"${this.schemaName}".`), values)).rows;
  }

  /** One column of a table, by id. */
  async column(table: string, column: string): Promise<Record<string, unknown>> {
    const rows = await this.rows(`select id, "${column}" as value from $."${table}"`);
    return Object.fromEntries(rows.map(({ id, value }) => [id, value]));
  }

  async start(setup: Setup, { reset = false, only }: { reset?: boolean; only?: number[] } = {}) {
    const project = projectOf(setup);
    const { deployment, epoch } = await leaseStore(this.database, this.schemaName, project, { reset, chains: only });
    const warnings: string[] = [];
    const logger = { ...silentLogger, warn: (message: string) => void warnings.push(message) };
    const store = new SqlStore(
      this.database.pool,
      { schemaName: this.schemaName, schema: deployment.schema },
      epoch,
      logger,
    );
    const [load, commit] = [jest.spyOn(store, "load"), jest.spyOn(store, "commit")];
    const indexer = new Indexer({
      project,
      program: { handlersFor: () => [...handlersOf(project, setup.handlers), ...(setup.blockHandlers ?? [])] },
      chains: project.chains
        .map((chain, i) => ({ chain, source: (setup.sources ?? setup.chains)[i]! }))
        .filter(({ chain }) => only?.includes(chain.id) ?? true),
      store,
      logger,
      limits: { commitIntervalMs: 50, ...setup.limits },
    });
    const controller = new AbortController();
    let failure: unknown;
    const ended = indexer.run(controller.signal).catch((error: unknown) => (failure = error));
    const stop = () => (controller.abort(), ended);
    this.#running.push({ stop });

    /** Waits until these chains' last blocks are the committed ones. */
    const synced = async (chains = setup.chains.filter(({ id }) => only?.includes(id) ?? true)) => {
      await eventually(async () => {
        for (const chain of failure ? [] : chains) {
          const [head] = await chain.blocks([chain.height], controller.signal);
          const query = "select 1 from $.sluice_blocks where chain_id = $1 and hash = $2";
          expect(await this.rows(query, [chain.id, head!.hash])).toHaveLength(1);
        }
      });
      if (failure) throw failure;
    };
    return { indexer, store, load, commit, warnings, ended, stop, synced };
  }

  /** Indexes up to the heads, and stops. */
  async sync(setup: Setup, options?: { reset?: boolean }) {
    const run = await this.start(setup, options);
    await run.synced();
    await run.stop();
    return run;
  }

  async stopAll(): Promise<void> {
    await Promise.all(this.#running.splice(0).map(({ stop }) => stop()));
  }
}

export function describeEngine(name: string, body: (harness: Harness) => void): void {
  describeWithPostgres(name, () => {
    const harness = new Harness();
    let schemas = 0;
    beforeAll(async () => {
      harness.postgres = await startPostgres();
      const { env } = await harness.postgres.createDatabase();
      harness.database = await openDatabase({ env, root: __dirname, logger: silentLogger });
    });
    beforeEach(() => void (harness.schemaName = `schema ${schemas++}`));
    afterEach(() => harness.stopAll());
    afterAll(async () => {
      await harness.database.close();
      await harness.postgres.stop();
    });
    body(harness);
  });
}

/** `Token.Add` appends `text` to the row `id`, so a row shows which events reached it, and in what order. */
export const appending = {
  schema: "type Note { id: ID!, text: String! }",
  handlers: {
    "Token.Add": {
      preload: true,
      async handle({ id, text }, { Note }) {
        Note!.set({ id, text: `${(await Note!.get(id as string))?.text ?? ""}${text}` });
      },
    },
    "Token.Remove": { handle: ({ id }, { Note }) => Note!.delete(id as string) },
    "Token.Put": { handle: ({ id, text }, { Note }) => Note!.set({ id, text }) },
  },
} satisfies Partial<Setup>;

export const add = (id: string, text: string): Log => ({ address: "token", event: "Add", id, text });
export const put = (id: string, text: string): Log => ({ address: "token", event: "Put", id, text });
export const remove = (id: string): Log => ({ address: "token", event: "Remove", id });
