import { readSchema } from "../../cli/project/read-schema.fixture.js";
import type { EvmEvent } from "../../runtime/model/evm.js";
import type { Project } from "../../runtime/model/project.js";
import { schemaText } from "./behaviour.js";
import { endpointsOf } from "./provider.js";
import { addressOf, CONFIGURED, CONTRACTS, EVENTS, type Scenario } from "./scenario.js";

const schemas = { plain: readSchema(schemaText(false)), shared: readSchema(schemaText(true)) };

const inputs = [
  { name: "from", type: "address", indexed: true },
  { name: "to", type: "address", indexed: true },
  { name: "value", type: "uint256" },
];

function eventOf(name: string): EvmEvent {
  return {
    kind: "evm-event",
    name,
    abi: { type: "event", name, inputs },
    paramNames: inputs.map((input) => input.name),
    tuples: "array",
    fields: { block: [], transaction: [] },
    labels: [],
  };
}

export function projectOf(scenario: Scenario): Project {
  return {
    name: "simulation",
    paths: { root: __dirname, config: "", schema: "", abis: [], output: "" },
    dialect: { name: "v2", version: "2.0.0", preloadHandlers: false },
    schema: { ...(scenario.shared ? schemas.shared : schemas.plain), history: scenario.history },
    contracts: CONTRACTS.map((name) => ({ name, abi: [], triggers: EVENTS.map(eventOf) })),
    chains: scenario.chains.map((chain) => ({
      id: chain.id,
      startBlock: chain.startBlock ?? 0,
      endBlock: chain.endBlock,
      reorgDepth: chain.finality === undefined ? chain.depth : undefined,
      blockLag: chain.blockLag ?? 0,
      skip: false,
      contracts: CONTRACTS.map((contract) => ({ contract, addresses: CONFIGURED[contract].map(addressOf) })),
      source: { kind: "evm", addressFormat: "lowercase", endpoints: endpointsOf(chain), missingVariables: [] },
    })),
    ordering: scenario.ordered ? "ordered" : "unordered",
    rollbackOnReorg: !scenario.noRollback,
    rawEvents: scenario.rawEvents === true,
    batchSize: scenario.batchSize ?? 5_000,
  };
}
