import type { Handler, Scope } from "../../runtime/engine/handler.js";
import type { Item } from "../../runtime/model/item.js";
import type { BlockTrigger } from "../../runtime/model/project.js";
import { add, appending, describeEngine } from "./harness.js";
import { ScriptedChain } from "./scripted-chain.js";

const mark =
  (name: string) =>
  async (item: Item, { entities: [notes], chainId }: Scope) => {
    const text = `${(await notes!.get("log"))?.text ?? ""} ${name === "" ? `${chainId}:` : name}${item.blockNumber}`;
    notes!.set({ id: "log", text });
  };

function onBlocks(name: string, range: Partial<BlockTrigger>, handle: Handler["handle"] = mark(name)): Handler {
  const trigger = { kind: "block", name, firstBlock: 1, lastBlock: undefined, interval: 1, ...range } as const;
  return { name, subscription: { contract: "", trigger, wildcard: true, fromBlock: 0 }, preload: handle, handle };
}

describeEngine("block handlers", (harness) => {
  const log = async () => String((await harness.column("Note", "text")).log).trim();

  test("they follow their block's events, keep their interval over a restart, and fetch no block", async () => {
    const chain = new ScriptedChain();
    chain.spanBlocks = 4;
    chain.mineEmpty(2);
    chain.mine([add("log", " event")]);
    chain.mineEmpty(4);
    const blockHandlers = [
      onBlocks("a", { firstBlock: 3, lastBlock: 13, interval: 5 }),
      onBlocks("b", { lastBlock: 3 }),
    ];
    const setup = { ...appending, chains: [chain], blockHandlers };
    await harness.sync(setup);
    chain.mineEmpty(40);
    const blocks = jest.spyOn(chain, "blocks");
    await harness.sync(setup);
    expect(await log()).toBe("b1 b2 event a3 b3 a8 a13");
    expect(blocks.mock.calls.flatMap(([numbers]) => numbers)).not.toContain(13);
  });

  test("a fork takes back the blocks that had no event too", async () => {
    const chain = new ScriptedChain();
    chain.mineEmpty(4);
    const run = await harness.start({ ...appending, chains: [chain], blockHandlers: [onBlocks("a", {})] });
    await run.synced();
    chain.forkAfter(2);
    chain.mine([add("log", " event")]);
    await run.synced();
    expect(await log()).toBe("a1 a2 event a3");
  });

  test("a factory's second reads do not repeat them", async () => {
    const chain = new ScriptedChain();
    chain.mine([
      { address: "factory", event: "Made" },
      { ...add("log", " child"), address: "child" },
    ]);
    chain.mine();
    await harness.sync({
      schema: appending.schema,
      chains: [chain],
      handlers: {
        "Factory.Made": { register: (_log, scope) => scope.addContract("Child", "child") },
        "Child.Add": appending.handlers["Token.Add"],
      },
      blockHandlers: [onBlocks("a", {})],
    });
    expect(await log()).toBe("child a1 a2");
  });

  test("ordered chains interleave them by their blocks' time", async () => {
    const chains = [new ScriptedChain(1), new ScriptedChain(2)];
    for (const time of [100, 110, 300]) chains[0]!.mine([], time);
    for (const time of [105, 200, 400]) chains[1]!.mine([], time);
    for (const chain of chains) chain.mineEmpty(20);
    const project = { ordering: "ordered" } as const;
    const blockHandlers = [onBlocks("", { lastBlock: 3 })];
    await harness.sync({ ...appending, chains, blockHandlers, project, chain: { endBlock: 23 } });
    expect(await log()).toBe("1:1 2:1 1:2 2:2 1:3 2:3");
  });

  test("with no contract at all, a long range comes in bounded pages and makes no raw events", async () => {
    const chain = new ScriptedChain();
    chain.spanBlocks = 1_000_000;
    chain.mineEmpty(25_000);
    let sum = 0;
    const count = onBlocks("a", {}, (item, { isPreload }) => void (sum += isPreload ? 0 : item.blockNumber));
    await harness.sync({
      ...appending,
      handlers: {},
      chains: [chain],
      blockHandlers: [count],
      project: { rawEvents: true },
    });
    expect(sum).toBe((25_000 * 25_001) / 2);
    expect(Math.max(...chain.reads.map(({ fromBlock, toBlock }) => toBlock - fromBlock))).toBeLessThanOrEqual(10_000);
    expect(await harness.rows("select from $.raw_events")).toEqual([]);
  });

  test("a failure names the handler and the block", async () => {
    const chain = new ScriptedChain();
    chain.mine();
    const failing = onBlocks("Hourly", {}, () => Promise.reject(new Error("No.")));
    await expect(harness.sync({ ...appending, chains: [chain], blockHandlers: [failing] })).rejects.toThrow(
      "The handler of Hourly failed at chain 1, block 1: No.",
    );
  });
});
