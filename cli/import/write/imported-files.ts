import type { ImportedContract } from "../imported.js";
import { writeConfig } from "./config.js";
import { writeHandlers } from "./handlers.js";
import { writeReScript } from "./rescript.js";
import { writeSchema } from "./schema.js";
import { nameContracts } from "./tables.js";
import { writeTests } from "./tests.js";

const MAX_INT = 2 ** 31 - 1;

const README = `An indexer that stores each event of its contracts as a row.

\`\`\`sh
npm install
npm test     # check the types, and run each handler on a mock event
npm run dev  # index
\`\`\`

It reads a chain from the node in \`ENVIO_RPC_URL_<chain id>\`, or else from HyperSync with \`ENVIO_API_TOKEN\`. Both go in
\`.env\`, which is not committed.
`;

/** What stands in for a template's own folder, by path. */
export function importedFiles(imported: readonly ImportedContract[]): Map<string, string> {
  const contracts = nameContracts(imported);
  const tables = contracts.flatMap((contract) => contract.tables);
  const chainIds = [...new Set(contracts.flatMap(({ deployments }) => deployments.map(({ chainId }) => chainId)))];
  const chainIdType = chainIds.some((id) => id > MAX_INT) ? "BigInt" : "Int";
  const variables = [
    "# The node for each chain in config.yaml, by the chain's id.",
    ...chainIds.map((id) => `# ENVIO_RPC_URL_${id}=`),
    "",
    "# A chain with no node is read from HyperSync.",
    "# ENVIO_API_TOKEN=",
    "",
  ];
  return new Map([
    ["README.md", README],
    [".env.example", variables.join("\n")],
    ["config.yaml", writeConfig(contracts, "src/handlers.ts")],
    ["schema.graphql", writeSchema(tables, chainIdType)],
    ["src/handlers.ts", writeHandlers(tables, chainIdType)],
    ["test/handlers.test.ts", writeTests(contracts, chainIdType)],
    ...Object.entries(writeReScript(contracts, chainIdType)),
  ]);
}
