import { Random } from "./random.js";
import {
  type Action,
  type ChainPlan,
  CONTRACTS,
  type EndpointPlan,
  EVENTS,
  type Handicap,
  type HandlerPlan,
  type Match,
  type Scenario,
  type Step,
} from "./scenario.js";

export function generate(seed: number): Scenario {
  const random = new Random(seed, "scenario");
  const addresses = random.pick([4, 6, 10, 16]);
  const noRollback = random.maybe(0.04, true);
  const ids = random.pick([[1], [1], [1, 10], [10, 1], [137, 1], [10, 137, 1]]);
  const scenario: Scenario = {
    seed,
    ordered: random.maybe(0.5, true),
    rawEvents: random.maybe(0.15, true),
    shared: random.maybe(0.2, true),
    history: new Random(seed, "history").maybe(0.3, true),
    noRollback,
    batchSize: random.maybe(0.7, random.pick([1, 3, 8, 25])),
    limits: {
      bufferBytes: random.maybe(0.4, random.pick([1, 3_000, 20_000])),
      cachedRows: random.maybe(0.5, random.pick([0, 3, 10, 30])),
      packedBytes: new Random(seed, "packed").maybe(0.6, [0, 1_000, 3_000][seed % 3]),
      commitRows: random.maybe(0.4, random.pick([1, 10, 40])),
      commitIntervalMs: random.maybe(0.3, random.pick([200, 5_000])),
      maxUnwrittenRows: random.maybe(0.3, random.pick([1, 20, 60])),
    },
    addresses,
    handlers: handlers(random, addresses),
    chains: ids.map((id) => chain(random, id)),
    database: {
      latencyMs: random.maybe(0.8, random.pick([5, 50, 600])),
      failureRate: random.maybe(0.3, random.pick([0.03, 0.1])),
    },
    steps: steps(random).filter(({ kind }) => !(noRollback && kind === "fork")),
    deepFork: noRollback ? undefined : random.maybe(0.1, random.pick(["while-running", "while-stopped"])),
  };
  const caching = new Random(seed, "cache");
  return JSON.parse(JSON.stringify(caching.chance(0.5) ? withCache(caching, scenario) : scenario));
}

function withCache(random: Random, scenario: Scenario): Scenario {
  const handler = (): number | undefined => random.maybe(0.4, random.int(0, scenario.handlers.length - 1));
  const reindex = (): Action => ({
    kind: "reindex",
    killed: random.maybe(0.4, true),
    without: handler(),
    delayed: handler(),
  });
  const drop = (): Action => ({ kind: "drop-cached", from: random.int(0, 30), blocks: random.int(1, 10) });
  const disturbance = (): Action =>
    random.pick<Action>([reindex(), reindex(), reindex(), drop(), { kind: "damage-cache" }, { kind: "fill-disk" }]);
  const timed = (action: Action): Step => ({ ...action, afterMs: random.int(0, random.pick([1_500, 8_000])) });
  const [first, ...rest] = scenario.steps;
  return {
    ...scenario,
    cache: {
      maxBytes: random.maybe(0.2, random.pick([1_500, 5_000, 15_000])),
      latencyMs: random.maybe(0.7, random.pick([5, 300])),
      replacedAbove: random.maybe(0.15, random.int(0, 20)),
    },
    steps: [
      { ...(random.maybe(0.5, reindex()) ?? first ?? reindex()), afterMs: 0 },
      ...rest.flatMap((step) => (random.chance(0.35) ? [step, timed(disturbance())] : [step])),
    ],
  };
}

function handlers(random: Random, addresses: number): HandlerPlan[] {
  const match = (): Match => {
    const contractAddresses = random.maybe(0.5, true);
    return { values: random.list(contractAddresses ? 0 : 1, 2, () => random.int(0, addresses - 1)), contractAddresses };
  };
  const filter = () => random.pick([{ from: match() }, { to: match() }, { from: match(), to: match() }]);
  const any = (): HandlerPlan => ({
    contract: random.pick(CONTRACTS),
    event: random.pick(EVENTS),
    wildcard: random.maybe(0.4, true),
    filters: random.maybe(0.6, random.list(1, 2, filter)),
    fromBlock: random.maybe(0.2, random.int(0, 30)),
    registers: random.maybe(0.25, random.pick(CONTRACTS)),
  });
  const usual: HandlerPlan[] = [
    { contract: "Factory", event: "Created", registers: "Pool" },
    { contract: "Pool", event: "Created", registers: random.pick(["Pool", "Token"]) },
    { contract: "Pool", event: "Moved" },
    { contract: "Token", event: "Moved" },
  ];
  const [asyncShare, preloadShare] = [random.pick([0, 0.5, 1]), random.pick([0, 0.5, 1])];
  return [...usual.filter(() => random.chance(0.85)), ...random.list(1, 3, any)].map((plan) => ({
    ...plan,
    registersOnly: plan.registers && random.maybe(0.25, true),
    async: random.maybe(asyncShare, true),
    preload: random.maybe(preloadShare, true),
  }));
}

function chain(random: Random, id: number): ChainPlan {
  const history = random.pick([1, 8, 16, 30]);
  const startBlock = random.maybe(0.4, random.int(1, history + 8));
  const harshness = random.pick([0, 0.15, 0.4]);
  return {
    id,
    history,
    startBlock,
    endBlock: random.maybe(0.3, Math.max(startBlock ?? 0, history + random.int(-5, 12))),
    blockLag: random.maybe(0.15, random.int(1, 4)),
    depth: random.pick([1, 3, 6, 10]),
    finality: random.maybe(0.4, random.chance(0.9) ? "tag" : "unknown"),
    mostLogs: random.pick([1, 3, 6]),
    mostSeconds: random.pick([1, 2, 5]),
    nullRounds: random.maybe(0.25, true),
    blankBlooms: random.maybe(0.15, true),
    endpoint: endpoint(random, harshness),
    others: random.list(0, random.pick([0, 2]), () => ({
      ...endpoint(random, harshness),
      ...handicap(random, history),
    })),
  };
}

function endpoint(random: Random, harshness: number): EndpointPlan {
  return {
    role: random.maybe(0.3, random.pick(["fallback", "realtime"])),
    latencyMs: random.maybe(0.9, random.pick([10, 80, 500])),
    failureRate: random.maybe(1.5 * harshness, random.pick([0.05, 0.2])),
    lagMs: random.maybe(1.5 * harshness, random.pick([500, 4_000])),
    lateLogs: random.maybe(harshness, true),
    maxSpan: random.maybe(harshness, random.pick([1, 4, 10])),
    maxResults: random.maybe(harshness, random.pick([2, 5, 15])),
    truncatesAt: random.maybe(harshness, random.pick([10, 16])),
    maxAddresses: random.maybe(harshness, random.pick([2, 4])),
    maxBatch: random.maybe(harshness / 2, random.pick([3, 10])),
    noBlockReceipts: random.maybe(harshness, true),
    noLogTimestamps: random.maybe(0.4, true),
    initialSpan: random.maybe(0.5, random.pick([1, 3, 10])),
  };
}

function handicap(random: Random, history: number): Handicap {
  const pruned = { below: random.int(0, history - 1), says: random.pick(["config", "data-info", "error", "nothing"]) };
  return random.pick<Handicap>([{}, {}, { dead: true }, { frozen: true }, { pruned }, { pruned }]);
}

function steps(random: Random): Step[] {
  const mine = (): Action => ({ kind: "mine", chain: random.int(0, 5), blocks: random.pick([1, 1, 2, 4, 9]) });
  const fork = (): Action => {
    const drop = random.pick([1, 1, 2, 3, 5, 10]);
    return {
      kind: "fork",
      chain: random.int(0, 5),
      drop,
      blocks: random.pick([0, drop - 1, drop, drop + 1, drop + 4]),
    };
  };
  const start = (): Action => ({ kind: "start", exitAtEnd: random.maybe(0.2, true) });
  const outage = (): Action[] => [
    { kind: random.pick(["crash", "crash", "stop"]) },
    ...random.list(0, 2, () => random.pick([mine, fork])()),
    start(),
  ];
  const episode = (): Action[] => {
    if (random.chance(0.15)) return random.chance(0.85) ? outage() : [start()];
    return [random.chance(0.1) ? { kind: "outside-write" } : random.pick([mine, fork])()];
  };
  const timed = (action: Action): Step => ({
    ...action,
    afterMs: random.int(0, random.pick([100, 1_500, 4_000])),
    afterCalls: random.maybe(0.3, random.int(1, 4)),
  });
  return [{ ...start(), afterMs: 0 }, ...random.list(3, 12, episode).flat().map(timed)];
}
