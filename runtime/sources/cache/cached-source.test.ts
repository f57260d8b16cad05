import { describe, expect, test } from "@jest/globals";
import { toEventSelector } from "viem";
import type { EvmChainSettings } from "../../model/evm.js";
import { address, FakeChain, FakeNode, TOKEN, transfer, word } from "../evm/fake-node.fixture.js";
import { countingChain, eventOf, openSourceWith, select, TRANSFER_EVENT } from "../evm/source.fixture.js";
import type { Selected } from "../source.js";
import { withCache } from "../with-cache.js";
import { CacheFolder } from "./cache-folder.js";
import { dropChain, dropRange } from "./drop.js";
import { MemoryDisk } from "./memory-disk.fixture.js";
import { filesByChain, summarize } from "./summary.js";

/** Of a chain of 300 blocks. */
const FINAL = 235;
const OTHER = address(0x2000);
const APPROVAL = toEventSelector("Approval(address,address,uint256)");
const approvals = () => select(TRANSFER_EVENT.replace("Transfer", "Approval"), [TOKEN], { id: 1 });

type Options = {
  selection?: Selected[];
  fromBlock?: number;
  maxBytes?: number;
  settings?: Partial<EvmChainSettings>;
  node?: FakeNode;
};

function open(disk: MemoryDisk, node: FakeNode, { maxBytes = Infinity, settings }: Options = {}) {
  return openSourceWith(
    {
      settings,
      wrap: (source, chain, tools) =>
        withCache(source, chain, { ...tools, folder: new CacheFolder({ disk, maxBytes, logger: tools.logger }) }),
    },
    { node, maxSpanBlocks: 50 },
  );
}

/** One process, from start to stop. `asked` has its requests for the logs of final blocks. */
async function run(disk: MemoryDisk, chain: FakeChain, options: Options = {}) {
  const { node = new FakeNode(chain) } = options;
  const { source, clock, sync, lines } = await open(disk, node, options);
  const read = await sync(options);
  await clock.run(source.close());
  return { ...read, lines, node, asked: finalFilters(node) };
}

const finalFilters = (node: FakeNode) =>
  node.paramsOf("eth_getLogs").filter(({ fromBlock }) => Number(fromBlock) <= node.chain.head - node.finality);

const blocksOf = (filters: { fromBlock: string; toBlock: string }[]) =>
  [...new Set(filters.flatMap(({ fromBlock, toBlock }) => range(Number(fromBlock), Number(toBlock))))].sort(
    (a, b) => a - b,
  );

const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

async function uncached(chain: FakeChain, options: Options) {
  return (await (await openSourceWith({ settings: options.settings }, new FakeNode(chain))).sync(options)).items;
}

describe("a second run", () => {
  test("gives the same items, fields and all, and asks for one final block's hash and nothing else of them", async () => {
    const [disk, { chain }] = [new MemoryDisk(), countingChain(300, (number) => number % 3)];
    const fields = { block: ["gasUsed"], transaction: ["hash", "value", "gasUsed"] } as const;
    const selection = [select(eventOf(TRANSFER_EVENT, { fields }))];
    await run(disk, chain, { selection });
    const { items, asked, node } = await run(disk, chain, { selection });
    expect(items).toStrictEqual(await uncached(chain, { selection }));
    expect(asked).toEqual([]);
    const final = node.calls.filter(({ params }) => Number(params?.[0]) <= FINAL);
    expect(final.map(({ method, params }) => [method, Number(params[0])])).toEqual([["eth_getBlockByNumber", FINAL]]);
  });

  test("does not see what a handler did to an event", async () => {
    const [disk, { chain, values }] = [new MemoryDisk(), countingChain(300)];
    const { source, clock, sync } = await open(disk, new FakeNode(chain));
    for (const { payload } of (await sync()).items) Object.assign((payload as { params: object }).params, { value: 0 });
    await clock.run(source.close());
    expect(await run(disk, chain)).toMatchObject({ values, asked: [] });
  });

  test("has the blocks that became final during the first", async () => {
    const [disk, { chain, values }] = [new MemoryDisk(), countingChain(300)];
    const { source, clock, sync, read } = await open(disk, new FakeNode(chain));
    await sync();
    for (let i = 0; i < 30; i++) chain.mine();
    await read(300, 329, FINAL + 30);
    await clock.run(source.close());
    expect(await run(disk, chain)).toMatchObject({ values, asked: [] });
  });
});

describe("coverage goes by what was really asked", () => {
  const chain = new FakeChain(300, (number) => [
    transfer(number, { to: address(2 + (number % 2)) }),
    transfer(number, { token: OTHER }),
    { ...transfer(number), topics: [APPROVAL, word(1), word(2)] },
  ]);
  const to = (...values: string[]) => ({ filters: [{ to: { values, contractAddresses: false } }] });

  async function after(first: Options, second: Options) {
    const disk = new MemoryDisk();
    await run(disk, chain, first);
    const { items, asked } = await run(disk, chain, second);
    expect(items).toStrictEqual(await uncached(chain, second));
    expect((await run(disk, chain, second)).asked).toEqual([]);
    return asked;
  }

  test("after adding an event, only that event is asked for", async () => {
    const asked = await after({}, { selection: [select(), approvals()] });
    expect(new Set(asked.flatMap(({ topics }) => topics[0]))).toEqual(new Set([APPROVAL]));
  });

  test("after adding an address, only that address", async () => {
    const asked = await after({}, { selection: [select(TRANSFER_EVENT, [OTHER, TOKEN])] });
    expect(new Set(asked.flatMap((filter) => filter.address))).toEqual(new Set([OTHER]));
  });

  test.each<[string, Options]>([
    ["chain", { fromBlock: 120 }],
    ["contract", { selection: [select(TRANSFER_EVENT, [TOKEN], { fromBlock: 120 })] }],
  ])("after lowering the %s's start block, only blocks of the pages below it", async (_, first) => {
    const blocks = blocksOf(await after(first, {}));
    expect(blocks.slice(0, 120)).toEqual(range(0, 119));
    expect(blocks.at(-1)).toBeLessThan(170);
  });

  test.each<[string, Options, Options]>([
    ["an event removed", { selection: [select(), approvals()] }, {}],
    ["an address removed", { selection: [select(TRANSFER_EVENT, [OTHER, TOKEN])] }, {}],
    ["a later start block", {}, { selection: [select(TRANSFER_EVENT, [TOKEN], { fromBlock: 120 })] }],
    ["a child registered later", {}, { selection: [select(TRANSFER_EVENT, { [TOKEN]: 30 })] }],
    [
      "a child registered earlier in its page",
      { selection: [select(TRANSFER_EVENT, { [TOKEN]: 30 })] },
      { selection: [select(TRANSFER_EVENT, { [TOKEN]: 10 })] },
    ],
  ])("with %s, nothing", async (_, first, second) => {
    expect(await after(first, second)).toEqual([]);
  });

  test.each<[string, Options, Options]>([
    ["a wider filter", { selection: [select(TRANSFER_EVENT, [TOKEN], to(address(2)))] }, {}],
    ["a wildcard", {}, { selection: [select(TRANSFER_EVENT, [], { wildcard: true })] }],
    ["other names", {}, { selection: [select(TRANSFER_EVENT.replace("value", "amount"))] }],
    [
      "another field",
      {},
      { selection: [select(eventOf(TRANSFER_EVENT, { fields: { block: ["gasUsed"], transaction: [] } }))] },
    ],
    ["another address format", {}, { settings: { addressFormat: "checksum" } }],
  ])("with %s, all again", async (_, first, second) => {
    expect(blocksOf(await after(first, second))).toEqual(range(0, FINAL));
  });
});

describe("only checked, final data is kept", () => {
  test("not the blocks of a fork that was lost", async () => {
    const [disk, { chain, values }] = [new MemoryDisk(), countingChain(300)];
    await run(disk, chain);
    const fork = chain.fork(FINAL);
    while (fork.head < 400) fork.mine();
    expect((await run(disk, fork)).values).toEqual(values.slice(0, FINAL + 1));
  });

  test("not the empty answer of a node that lags", async () => {
    const [disk, { chain, values }] = [new MemoryDisk(), countingChain(300)];
    const [node, lagging] = [new FakeNode(chain), new FakeNode(chain.fork(80))];
    node.onRequest = (body) =>
      node.requests > 3 && node.requests % 2 === 0
        ? { status: 200, body: JSON.stringify(lagging.answer(body)) }
        : undefined;
    await run(disk, chain, { node });
    expect(lagging.paramsOf("eth_getLogs").some(({ toBlock }) => Number(toBlock) > 80)).toBe(true);
    expect(await run(disk, chain)).toMatchObject({ values, asked: [] });
  });

  test("a lie that no check can see goes when its range is dropped, and the rest stays", async () => {
    const [disk, { chain, values }] = [new MemoryDisk(), countingChain(300)];
    const node = new FakeNode(chain);
    node.on("eth_getLogs", (_, honest) => honest().filter((log: { data: string }) => log.data !== word(125)));
    await run(disk, chain, { node });
    expect((await run(disk, chain)).values).not.toContain(125);

    await dropRange(disk, (await filesByChain(disk))[0]!, { fromBlock: 120, toBlock: 129 });
    expect((await summarize(disk))[0]!.streams).toEqual([
      {
        title: "Token.Transfer",
        count: FINAL + 1 - 10,
        ranges: [
          { fromBlock: 0, toBlock: 119 },
          { fromBlock: 130, toBlock: FINAL },
        ],
      },
    ]);
    const mended = await run(disk, chain);
    expect([mended.values, blocksOf(mended.asked)]).toEqual([values, range(120, 129)]);

    await dropChain(disk, (await filesByChain(disk))[0]!);
    expect(disk.size).toBe(0);
  });
});

describe("a chain that is replaced under its id", () => {
  function replacement(length: number) {
    const other = countingChain(1).chain.fork(-1);
    while (other.blocks.length < length) other.mine([transfer(7)]);
    return other;
  }

  test.each([400, 150])("by one of %d blocks gets none of the old items", async (length) => {
    const disk = new MemoryDisk();
    await run(disk, countingChain(300).chain);
    const other = replacement(length);
    expect((await run(disk, other)).values).toEqual(Array(length).fill(7));
    expect(await run(disk, other)).toMatchObject({ values: Array(length).fill(7), asked: [] });
  });

  test("is reported, and its files are removed", async () => {
    const disk = new MemoryDisk();
    await run(disk, countingChain(300).chain);
    const old = [...disk.files.keys()].filter((name) => name.endsWith(".pack"));
    const { lines } = await run(disk, replacement(400));
    expect(lines.info).toContain("Chain 1 is not the chain that was cached. Its old blocks are dropped.");
    expect(old.filter((name) => disk.files.has(name))).toEqual([]);
  });

  test("is not assumed because a node lags", async () => {
    const [disk, { chain, values }] = [new MemoryDisk(), countingChain(300)];
    await run(disk, chain);
    await run(disk, chain.fork(100));
    expect(await run(disk, chain)).toMatchObject({ values, asked: [] });
  });
});

describe("files", () => {
  const { chain, values } = countingChain(300);

  test("that a killed process had finished are used", async () => {
    const disk = new MemoryDisk();
    const { clock, connect, read } = await open(disk, new FakeNode(chain));
    await connect();
    await read(0, 99, FINAL);
    await clock.advance(2_000);
    await read(100, 149, FINAL);
    const next = await run(disk, chain);
    expect([next.values, blocksOf(next.asked)]).toEqual([values, range(100, FINAL)]);
  });

  test.each(["flip", "cut", "delete"] as const)(
    "that suffer a %s anywhere cost requests, never an item",
    async (how) => {
      const whole = new MemoryDisk();
      const { items: expected } = await run(whole, chain);
      let noticed = 0;
      for (let place = 0; place < 10; place++) {
        const disk = new MemoryDisk();
        for (const [name, bytes] of whole.files) disk.files.set(name, bytes);
        disk.damage(how, (place % 2) / 2, place / 10);
        const { items, lines } = await run(disk, chain);
        expect(items).toEqual(expected);
        expect((await run(disk, chain)).asked).toEqual([]);
        noticed += lines.warn.filter((line) => line.includes("is damaged")).length;
      }
      expect(noticed).toBeGreaterThanOrEqual(how === "delete" ? 0 : 8);
    },
  );

  test("that cannot be written cost one warning", async () => {
    const disk = Object.assign(new MemoryDisk(), { isFull: true });
    expect(await run(disk, chain)).toMatchObject({
      values,
      lines: { warn: [expect.stringMatching(/^The chain cache cannot be written.*ENOSPC/)] },
    });
  });

  test("of others are left alone", async () => {
    const disk = new MemoryDisk();
    disk.files.set("notes.pack", Buffer.alloc(100_000));
    await run(disk, chain, { maxBytes: 50_000 });
    await dropChain(disk, (await filesByChain(disk))[0]!);
    expect([...disk.files.keys()]).toEqual(["notes.pack"]);
  });
});

describe("at the size limit", () => {
  const { chain, values } = countingChain(300);
  const renamed = [select(TRANSFER_EVENT.replace("value", "amount"))];

  async function filled() {
    const disk = new MemoryDisk();
    await run(disk, chain);
    return { disk, maxBytes: disk.size + 500 };
  }

  test("what is no longer asked for makes room", async () => {
    const { disk, maxBytes } = await filled();
    await run(disk, chain, { maxBytes, selection: renamed });
    expect(disk.size).toBeLessThanOrEqual(maxBytes);
    expect((await run(disk, chain, { maxBytes, selection: renamed })).asked).toEqual([]);
  });

  test("what is in use stays, and a warning says that no more is kept", async () => {
    const { disk, maxBytes } = await filled();
    const selection = [select(), { ...renamed[0]!, subscription: { ...renamed[0]!.subscription, id: 1 } }];
    const { lines } = await run(disk, chain, { maxBytes, selection });
    expect(lines.warn).toEqual([expect.stringMatching(/is full at .*ENVIO_CACHE_MAX_MB/)]);
    expect(await run(disk, chain, { maxBytes })).toMatchObject({ values, asked: [] });
  });

  test("a lower limit holds from the next start", async () => {
    const { disk } = await filled();
    expect((await run(disk, chain, { maxBytes: 1_000 })).values).toEqual(values);
    expect(disk.size).toBeLessThanOrEqual(1_000);
  });
});
