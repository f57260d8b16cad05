import type { Clock } from "../../runtime/model/clock.js";
import type { RpcEndpoint } from "../../runtime/model/evm.js";
import type { HttpReply, Transport } from "../../runtime/sources/rpc/transport.js";
import type { Chain, Version } from "./chain.js";
import { answer, type Call } from "./node.js";
import type { Random } from "./random.js";
import type { ChainPlan, EndpointPlan, Handicap } from "./scenario.js";
import type { Scheduler } from "./scheduler.js";

type Plan = EndpointPlan & Handicap;

const FAULTS = ["429", "retry-after", "limit-inside", "503", "drop", "cut", "hang"] as const;
const TIMEOUT_MS = 3_000;

/** By URL. The one that is sure to be of use comes last, so that the others are preferred. */
function plansOf({ id, others, endpoint }: ChainPlan): Map<string, Plan> {
  return new Map([...others, endpoint].map((plan, i) => [`http://node${i}.chain${id}.invalid/`, plan]));
}

export function endpointsOf(chain: ChainPlan): RpcEndpoint[] {
  return [...plansOf(chain)].map(([url, { role = "sync", pruned, initialSpan }]) => ({
    url,
    role,
    timeoutMs: TIMEOUT_MS,
    initialSpanBlocks: initialSpan,
    fromBlock: pruned?.says === "config" ? pruned.below : undefined,
  }));
}

/** The network between one process and one chain's endpoints. */
export function transportTo(chain: Chain, scheduler: Scheduler, clock: Clock, random: Random): Transport {
  const plans = plansOf(chain.plan);

  /** A node that lags may be on a dropped fork, but not once another block at such a height is final. */
  function viewOf({ lagMs, frozen }: Plan): Version {
    const { versions, current } = chain;
    if (!frozen && (lagMs === undefined || random.chance(0.6))) return current;
    const seenAt = frozen ? 0 : scheduler.now - random.int(0, lagMs ?? 0);
    const view = versions.findLast(({ since }) => since <= seenAt) ?? versions[0] ?? current;
    const parting = view.blocks.findIndex((block, number) => block !== current.blocks[number]);
    if (parting === -1 || parting > current.finalBlock) return view;
    const last = view.blocks.findLastIndex((block, number) => block !== undefined && number < parting);
    return { ...view, blocks: view.blocks.slice(0, last + 1) };
  }

  function serve(plan: Plan, view: Version, calls: Call | Call[]): HttpReply {
    const node = { chain: chain.plan, plan, view, now: scheduler.now };
    if (!Array.isArray(calls)) return ok(answer(node, calls));
    if (calls.length <= (plan.maxBatch ?? Infinity)) return ok(calls.map((call) => answer(node, call)));
    return ok({ id: null, error: { code: -32600, message: `batch too large, max ${plan.maxBatch}` } });
  }

  return {
    async post({ url, body }, signal) {
      const plan = plans.get(url);
      if (plan === undefined) throw new Error(`No endpoint has the URL ${url}.`);
      const calls: Call | Call[] = JSON.parse(body);
      await clock.sleep(random.delay(plan.latencyMs ?? 0), signal);
      const fault = plan.dead ? "drop" : random.maybe(plan.failureRate ?? 0, random.pick(FAULTS));
      const view = viewOf(plan);
      const seen = `${view.blocks.length - 1}:${view.blocks.at(-1)?.hash.slice(2, 6)}`;
      scheduler.note(`${new URL(url).host} (${fault ?? `at ${seen}`}) ${[calls].flat().map(describe).join(", ")}`);
      const reply = serve(plan, view, calls);
      await clock.sleep(fault === "hang" ? 100 * TIMEOUT_MS : random.delay(plan.latencyMs ?? 0), signal);
      return fault === undefined ? reply : spoil(reply, calls, fault);
    },
    listen: () => Promise.reject(new Error("No endpoint has a WebSocket.")),
    close: async () => {},
  };
}

function ok(json: unknown): HttpReply {
  return { status: 200, body: JSON.stringify(json) };
}

function spoil(reply: HttpReply, calls: Call | Call[], fault: (typeof FAULTS)[number]): HttpReply {
  const limited = ({ id }: Call): object => ({ id, error: { code: -32016, message: "over rate limit" } });
  switch (fault) {
    case "429":
      return { status: 429, body: "" };
    case "retry-after":
      return { status: 429, body: "Too Many Requests", retryAfter: "1" };
    case "limit-inside":
      return ok(Array.isArray(calls) ? calls.map(limited) : limited(calls));
    case "503":
      return { status: 503, body: "<html>Service Unavailable</html>" };
    case "cut":
      return { ...reply, body: reply.body?.slice(0, -10) };
    case "drop":
    case "hang":
      throw Object.assign(new Error("socket hang up"), { code: "ECONNRESET" });
  }
}

function describe({ method, params: [subject] }: Call): string {
  const name = method.replace(/^eth_(get)?|ByNumber$/g, "");
  if (typeof subject !== "object" || subject === null) return `${name} ${Number(subject) || (subject ?? "")}`.trim();
  const { fromBlock, toBlock, blockHash } = subject as Record<string, string | undefined>;
  return `${name} ${blockHash?.slice(2, 6) ?? `${Number(fromBlock)}-${Number(toBlock)}`}`;
}
