import { sql } from "kysely";
import { loadProject } from "../../cli/project/load-project.js";
import { type Api, startApi } from "../../runtime/api/start-api.js";
import { silentLogger } from "../../runtime/model/logger.js";
import type { Database } from "../../runtime/store/database.js";
import { beginWrite } from "../../runtime/store/lease.js";
import { openDatabase } from "../../runtime/store/open-database.js";
import { leaseStore } from "../../runtime/store/prepare-store.js";
import { inTransaction } from "../../runtime/store/transaction.js";
import { tempFolder } from "../support/folders.js";

export const SCHEMA = `
enum Kind { WALLET CONTRACT }

"Someone who holds tokens."
type Account {
  id: ID!
  "In the token's smallest unit."
  balance: BigInt!
  name: String
  kind: Kind!
  pastKinds: [Kind!]
  tags: [String!]
  amounts: [BigInt!]
  share: BigDecimal @config(precision: 10, scale: 2)
  score: Float
  active: Boolean!
  firstSeen: Timestamp
  profile: Json
  sent: [Transfer!]! @derivedFrom(field: "from")
}

type Transfer {
  id: ID!
  from: Account!
  to: Account!
  value: BigInt!
  blockNumber: Int! @index
  fee: Float
  audit: Audit
}

type Note @shared { id: ID! text: String! }

type Audit @internal { id: ID! }
`;

export const MAX_UINT = String(2n ** 256n - 1n);

const ROWS = `
insert into "Account" (id, balance, name, kind, "pastKinds", tags, amounts, share, score, active, "firstSeen", profile) values
  ('alice', ${MAX_UINT}, 'Alice', 'WALLET', '{CONTRACT}', '{early,whale}', '{${MAX_UINT},1}', 1.10, 1.5, true,
   '2024-01-15 12:34:56.123Z', '{"links": [{"site": "a.example"}], "odd key": 1, "supply": ${MAX_UINT}}'),
  ('bob', ${MAX_UINT} - 1, 'Bob', 'WALLET', '{}', '{early}', '{}', 20, 'NaN', false, '2024-02-01Z', '"text"'),
  ('pool', 7, null, 'CONTRACT', null, null, null, null, null, true, null, null);
insert into "Transfer" (id, from_id, to_id, value, "blockNumber", fee) values
  ('t1', 'alice', 'bob', 10, 1, 0.5), ('t2', 'alice', 'pool', 30, 2, 1.5), ('t3', 'bob', 'nobody', 5, 3, null);
`;

/** Not `public`, and in need of quotes, so that a name left unqualified fails. */
export const SCHEMA_NAME = "Live data";

export const ADMIN = { "x-hasura-admin-secret": "testing" };

export function projectWith(schema: string) {
  const directory = tempFolder({
    "schema.graphql": schema,
    "config.yaml": `
name: market
compat: 2.32.0
networks:
  - id: 1
    start_block: 0
    rpc_config: { url: "http://127.0.0.1:1" }
    contracts:
      - name: Token
        address: "0x0000000000000000000000000000000000000001"
        handler: handlers.js
        events: [{ event: "Ping()" }]
`,
  });
  return loadProject({ directory }, {}).project;
}

export type Market = Awaited<ReturnType<typeof openMarket>>;

/** A small project's tables with a few rows, in the database that the variables name or else in an embedded one. */
export async function openMarket(env: Record<string, string> = {}) {
  const database = await openDatabase({ env, root: tempFolder(), logger: silentLogger });
  const apis: Api[] = [];
  let epoch = 0;

  /** Writes as the indexer does, so that the commit is counted and announced. */
  const commit = (statements: string) =>
    inTransaction(database.pool, SCHEMA_NAME, async ({ db }) => {
      await beginWrite(db, SCHEMA_NAME, epoch);
      await sql.raw(`set local search_path = "${SCHEMA_NAME}"; ${statements}`).execute(db);
    });

  async function reset(schema = SCHEMA, rows = ROWS) {
    const prepared = await leaseStore(database, SCHEMA_NAME, projectWith(schema), { reset: true });
    epoch = prepared.epoch;
    await commit(rows);
    return { schemaName: SCHEMA_NAME, schema: prepared.deployment.schema, chainIds: [1] };
  }

  const deployment = await reset();

  async function serve(variables = {}, logger = silentLogger, pools: Pick<Database, "readPool"> = database) {
    const env = { HASURA_EXTERNAL_PORT: "0", ...variables };
    const api = await startApi({ env, database: pools, logger, projectName: "market", deployment });
    apis.push(api);
    return { ...api, ...clientOf(api.url) };
  }

  const stopServers = () => Promise.all(apis.splice(0).map((api) => api.close()));

  async function close() {
    await stopServers();
    await database.close();
  }

  return { database, deployment, commit, reset, serve, stopServers, close };
}

export type Served = Awaited<ReturnType<Market["serve"]>>;

export function clientOf(url: string) {
  const post = (body: unknown, headers = {}) =>
    fetch(url, { method: "POST", headers, body: typeof body === "string" ? body : JSON.stringify(body) });
  const ask = async (query: string, variables?: object, headers = {}) =>
    (await post({ query, variables }, headers)).json();
  return {
    socketUrl: url.replace("http", "ws"),
    post,
    ask,
    /** As admin. */
    async data(query: string, variables?: object) {
      const { data, errors } = await ask(query, variables, ADMIN);
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    },
  };
}

export const failure = (code: string, path: string, message: unknown) => ({
  errors: [{ message, extensions: { path, code } }],
});
