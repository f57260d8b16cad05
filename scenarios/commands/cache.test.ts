import { once } from "node:events";
import { existsSync, readdirSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { toEventSelector } from "viem";
import { type Envio, runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, writeFiles } from "../support/folders.js";
import { eventually } from "../support/wait.js";
import { startTokenChain, type TokenChain } from "./token-project.js";

type Call = { method: string; params: [string & { fromBlock: string; toBlock: string; topics: string[][] }] };

let chain: TokenChain;
let [config, finalBlock] = ["", 0];
const calls: Call[] = [];

/** Stands between the indexer and anvil, and notes each call. */
const recorder = createServer(async (request, response) => {
  const body = (await json(request).catch(() => [])) as Call | Call[];
  calls.push(...[body].flat());
  const headers = { "content-type": "application/json" };
  const reply = await fetch(chain.anvil.url, { method: "POST", headers, body: JSON.stringify(body) });
  response.end(await reply.text());
});

// 30 transfers in the final blocks 2 to 11, and 25 in the last five.
beforeAll(async () => {
  chain = await startTokenChain();
  await chain.anvil.client.mine({ blocks: 80 });
  await chain.trade();
  finalBlock = Number((await chain.anvil.client.getBlock({ blockTag: "finalized" })).number);
  await once(recorder.listen(0, "127.0.0.1"), "listening");
  config = chain.config().replace(chain.anvil.url, `http://127.0.0.1:${(recorder.address() as AddressInfo).port}`);
});
afterEach(stopAllEnvio);
afterAll(async () => {
  await new Promise((done) => recorder.close(done));
  await chain.anvil.stop();
  removeFolders();
});

const counting = (step: number) => `import { Token } from "generated";

Token.Transfer.handler(async ({ context }) => {
  const { balance } = await context.Account.getOrCreate({ id: "total", balance: 0n });
  context.Account.set({ id: "total", balance: balance + ${step}n });
});
`;

const APPROVAL = "Approval(address indexed owner, address indexed spender, uint256 value)";

const shows = (envio: Envio, total: number) =>
  eventually(async () =>
    expect(await envio.query("{ Account { balance } }")).toEqual({ Account: [{ balance: `${total}` }] }),
  );

/** The calls about finalized blocks since it was last called. */
const finalCalls = () =>
  calls.splice(0).filter(({ params }) => Number(params?.[0]?.fromBlock ?? params?.[0]) <= finalBlock);

const finalFilters = () => finalCalls().flatMap(({ method, params }) => (method === "eth_getLogs" ? params : []));

test("envio dev indexes again from the cache, which outlives kill -9 and damage, and envio cache manages it", async () => {
  const folder = chain.project({ "config.yaml": config, "src/handlers.ts": counting(1) });
  const cache = async (...args: string[]) => (await runEnvio(folder, ["cache", ...args])).output;
  const dev = startEnvio(folder, ["dev"]);
  await shows(dev, 55);
  expect(finalFilters()).not.toEqual([]);

  writeFiles(folder, { "src/handlers.ts": counting(2) });
  await shows(dev, 110);
  // One header, whose hash shows that this is still the chain that was cached.
  expect(finalCalls()).toMatchObject([
    { method: "eth_getBlockByNumber", params: [`0x${finalBlock.toString(16)}`, false] },
  ]);

  writeFiles(folder, {
    "config.yaml": `${config}          - event: ${APPROVAL}\n`,
    "src/handlers.ts": `${counting(3)}Token.Approval.handler(async () => {});`,
  });
  await shows(dev, 165);
  expect(new Set(finalFilters().flatMap(({ topics }) => topics[0]))).toEqual(new Set([toEventSelector(APPROVAL)]));
  await dev.stop();
  expect(await cache()).toMatch(
    new RegExp(
      `^The chain cache in .envio/chain-cache holds \\d+ kB of at most 4,096 MB.\n\nChain 31337: \\d+ kB\n` +
        `  Token.Approval  0 in blocks 0-${finalBlock}\n  Token.Transfer  30 in blocks 0-${finalBlock}\n$`,
    ),
  );

  expect(await cache("drop", "--from", "7", "--to", "8")).toMatch(/^Dropped blocks 7 to 8 of chain 31337/);
  const killed = startEnvio(folder, ["start", "-r", "--cache"]);
  await shows(killed, 165);
  await killed.stop("SIGKILL");
  expect(new Set(finalFilters().flatMap(({ fromBlock, toBlock }) => [+fromBlock, +toBlock]))).toEqual(new Set([7, 8]));

  const files = join(folder, ".envio/chain-cache");
  for (const name of readdirSync(files)) if (name.endsWith(".pack")) truncateSync(join(files, name), 100);
  writeFileSync(join(files, "unfinished.part"), "SLUICE");
  const damaged = startEnvio(folder, ["start", "-r"], { ENVIO_CACHE: "true" });
  await shows(damaged, 165);
  expect((await damaged.stop()).output).toContain("a file of the chain cache is damaged");
  expect(await cache()).toContain(`Token.Transfer  30 in blocks 0-${finalBlock}`);

  expect(await cache("drop", "--chain", "1")).toMatch(/^error: The chain cache has no chain 1[^]*It has: 31337/);
  expect(await cache("drop", "--from", "1e3")).toMatch(/^error: --from must be a whole number, not "1e3"/);
  expect(await cache("drop")).toMatch(/^Dropped \d+ kB of chain 31337/);
  expect(await cache()).toBe("The chain cache in .envio/chain-cache is empty.\n");
}, 240_000);

test("envio start keeps nothing unless it is asked to", async () => {
  const folder = chain.project({ "config.yaml": config.replace("start_block: 0", "$&\n    end_block: 11") });
  expect((await runEnvio(folder, ["start", "--exit-at-end"])).code).toBe(0);
  expect(existsSync(join(folder, ".envio/chain-cache"))).toBe(false);
});
