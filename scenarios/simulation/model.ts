/** The naive indexer. It has whole chains in memory, and imports nothing from `runtime/`. */
import { behave, type Condition, type Delivery, type EntityName, type Row, type Write } from "./behaviour.js";
import type { Log, Version } from "./chain.js";
import {
  addressOf,
  type ChainPlan,
  CONFIGURED,
  CONTRACTS,
  EVENTS,
  type HandlerPlan,
  type Match,
  type Scenario,
} from "./scenario.js";

export type Reading = {
  readonly deliveries: readonly Delivery[];
  /** `contract address block` */
  readonly registrations: readonly string[];
  /** A log counts once for each contract that has a use for it. */
  readonly events: number;
};

export type Tables = Record<EntityName, Map<string, Row>>;

/** What one version of a chain holds for the handlers, up to a block. */
export function readChain(scenario: Scenario, chain: ChainPlan, version: Version, toBlock: number): Reading {
  const handlers = [...scenario.handlers, ...rawListeners(scenario)];
  const known = new Set(CONTRACTS.flatMap((name) => CONFIGURED[name].map((index) => `${name} ${addressOf(index)}`)));
  const [deliveries, registrations]: [Delivery[], string[]] = [[], []];
  let events = 0;
  for (const block of version.blocks.slice(chain.startBlock, Math.min(toBlock, chain.endBlock ?? Infinity) + 1)) {
    if (block === undefined) continue;
    const { number: blockNumber, hash: blockHash, timestamp, logs } = block;
    const handlersOf = (log: Log) => handlers.filter((handler) => wants(handler, log, blockNumber, known));
    for (let size = -1; size !== known.size;) {
      size = known.size;
      for (const log of logs) {
        for (const { registers } of handlersOf(log)) {
          if (registers === undefined || known.has(`${registers} ${log.to}`)) continue;
          known.add(`${registers} ${log.to}`);
          registrations.push(`${registers} ${log.to} ${blockNumber}`);
        }
      }
    }
    for (const log of logs) {
      events += new Set(handlersOf(log).map(({ contract }) => contract)).size;
      for (const plan of handlersOf(log).filter(({ registersOnly }) => !registersOnly)) {
        deliveries.push({
          ...log,
          chainId: chain.id,
          handler: handlers.indexOf(plan),
          blockNumber,
          blockHash,
          timestamp,
        });
      }
    }
  }
  return { deliveries, registrations, events };
}

/** With `raw_events`, an event that has no handler is read all the same. */
function rawListeners({ rawEvents, handlers }: Scenario): HandlerPlan[] {
  if (!rawEvents) return [];
  return CONTRACTS.flatMap((contract) =>
    EVENTS.map((event) => ({ contract, event, registersOnly: true as const })),
  ).filter(
    ({ contract, event }) => !handlers.some((handler) => handler.contract === contract && handler.event === event),
  );
}

function wants(handler: HandlerPlan, log: Log, blockNumber: number, known: ReadonlySet<string>): boolean {
  const { contract, event, wildcard, filters = [{}], fromBlock = 0 } = handler;
  const isOwn = (address: string): boolean => known.has(`${contract} ${address}`);
  const fits = (match: Match | undefined, address: string): boolean =>
    match === undefined ||
    match.values.map(addressOf).includes(address) ||
    (!!match.contractAddresses && isOwn(address));
  if (log.event !== event || blockNumber < fromBlock || !(wildcard || isOwn(log.address))) return false;
  return filters.some(({ from, to }) => fits(from, log.from) && fits(to, log.to));
}

/** The order of ordered mode is also one of those that unordered mode may take. */
export function tablesAfter(scenario: Scenario, readings: readonly Reading[]): Tables {
  const tables: Tables = { Seen: new Map(), Account: new Map(), Total: new Map(), Note: new Map() };
  const apply = (write: Write | undefined): void => {
    if (write?.row) tables[write.entity].set(write.id, write.row);
    else if (write) tables[write.entity].delete(write.id);
  };
  const deliveries = readings.flatMap((reading) => reading.deliveries);
  for (const delivery of deliveries.sort((a, b) => a.timestamp - b.timestamp || a.chainId - b.chainId)) {
    const behaviour = behave(delivery, scenario.ordered === true);
    for (let next = behaviour.next([]); !next.done;) {
      const request = next.value;
      let rows: Row[] = [];
      if (request.kind === "write") apply(request.write);
      else if (request.kind !== "attempt") {
        rows = [...tables[request.entity].values()].filter((row) =>
          request.kind === "get" ? row.id === request.id : request.query.every((condition) => meets(row, condition)),
        );
        apply(request.meanwhile);
      }
      next = behaviour.next(rows.sort((a, b) => (a.id < b.id ? -1 : 1)));
    }
  }
  return tables;
}

function meets(row: Row, { property, operator, value }: Condition): boolean {
  const own = row[property];
  if (own === undefined || value === undefined) return own === value;
  return { eq: own === value, gt: own > value, gte: own >= value, lt: own < value, lte: own <= value }[operator];
}
