import { QuerySmartContractStateResponse } from "cosmjs-types/cosmwasm/wasm/v1/query";
import { ACCOUNTS, COSMOS_CHAIN_ID, event, exec, send, signed, syntheticChain } from "../support/cosmos.js";
import { runEnvio, startEnvio, stopAllEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres, type TestDatabase, type TestPostgres } from "../support/postgres.js";
import { eventually } from "../support/wait.js";
import { call, closeAll, contractAddress, projectFiles, serve } from "./source.fixture.js";

const LENGTH = 120;
const [alice, bob] = ACCOUNTS;

/** Each entry holds a count of all before it, so a lost, repeated or misplaced item changes the rows. */
const HANDLERS = `import { indexer } from "envio";
async function note(context, text) {
  const place = ((await context.Count.get("all"))?.value ?? 0) + 1;
  context.Count.set({ id: "all", value: place });
  context.Entry.set({ id: String(place), place, text });
}
const { cosmos } = indexer;
cosmos.contractRegister({ type: "instantiate" }, ({ event, context }) => {
  context.chain.Pair.add(event.params._contract_address);
});
cosmos.onBlock({ interval: 10 }, ({ block, context }) => note(context, "block " + block.number));
cosmos.onEvent({ type: "complete_unbonding" }, ({ event, context }) => note(context, "end " + event.params.amount));
cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSend" }, ({ message, context }) =>
  note(context, "send " + message.value.amount[0].amount + " " + message.transaction.fee.gasLimit),
);
cosmos.onMessage({ contract: "Pair", method: "swap" }, async ({ message, context }) => {
  const { height } = await context.chain.queryContract(message.wasm.contract, { pool: {} });
  await note(context, "swap " + message.wasm.args.n + " at " + height);
});`;

/** Pairs 1 and 2 are made in blocks 30 and 60, and pair 0 never. */
function story() {
  const chain = syntheticChain({ chainId: COSMOS_CHAIN_ID });
  const expected: string[] = [];
  for (let n = 1; n <= LENGTH; n++) {
    const [isEmpty, hasFailed, pair] = [n % 7 === 0, n % 11 === 0, (n >> 1) % 3];
    const made = n === 30 || n === 60 ? [event("instantiate", { _contract_address: contractAddress(n / 30) })] : [];
    const transactions = [
      { ...signed(alice, [n % 2 ? send(alice, bob, n) : exec(bob, [send(alice, bob, n)])]), code: hasFailed ? 5 : 0 },
      { messages: [call(contractAddress(pair), { swap: { n } }, made)] },
    ];
    chain.add({ transactions: isEmpty ? [] : transactions, end: [event("complete_unbonding", { amount: n })] });
    if (n % 10 === 0) expected.push(`block ${n}`);
    if (!isEmpty && !hasFailed) expected.push(`send ${n} 200000`);
    if (!isEmpty && pair > 0 && n >= 30 * pair) expected.push(`swap ${n} at ${n}`);
    expected.push(`end ${n}`);
  }
  chain.query = (_path: string, _bytes: Buffer, height: number) => ({
    value: QuerySmartContractStateResponse.encode({ data: Buffer.from(JSON.stringify({ height })) }).finish(),
  });
  return { chain, expected };
}

/** Every few answers is one of the wrong ones that real nodes and gateways give. */
function disturb(node) {
  const met = new Set<string>();
  const turns = new Map<string, number>();
  const isDue = (fault: string, every: number) => {
    const turn = turns.get(fault) ?? 0;
    turns.set(fault, turn + 1);
    return turn % every === 1 && met.add(fault);
  };
  node.intercept = () =>
    (isDue("rate limit", 9) && { status: 429, headers: { "retry-after": "0.02" }, body: "Too Many Requests" }) ||
    (isDue("gateway", 13) && { status: 502, body: "Bad Gateway" });
  node.alter = ({ id, method, params }, answer) => {
    const error = (data: string) => ({ id, error: { code: -32603, message: "Internal error", data } });
    const changed = (part: object) => ({ id, result: { ...answer.result, ...part } });
    if (answer.error) return answer;
    if (method === "blockchain" && isDue("empty headers", 3)) return changed({ block_metas: [] });
    if (method === "block" && isDue("null block", 23)) return changed({ block: null });
    if (method === "block_results" && answer.result.txs_results && isDue("empty results", 19)) {
      return changed({ txs_results: null, finalize_block_events: null });
    }
    if (method === "block_results" && isDue("late results", 17))
      return error(`could not find results for height #${params.height}`);
    if (method === "abci_query" && isDue("late state", 11)) {
      return changed({ response: { code: 26, codespace: "sdk", log: "cannot query with height in the future" } });
    }
    return answer;
  };
  return met;
}

describeWithPostgres("a Cosmos chain through envio start", () => {
  const { chain, expected } = story();
  let postgres: TestPostgres;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(async () => {
    await Promise.all([stopAllEnvio(), closeAll(), postgres.stop()]);
    removeFolders();
  });

  const files = {
    "schema.graphql": "type Count { id: ID!  value: Int! }\ntype Entry { id: ID!  place: Int!  text: String! }",
    "handlers.js": HANDLERS,
  };
  const own = { end_block: LENGTH, handler: "handlers.js", contracts: [{ name: "Pair" }] };
  const rpc = [
    { url: "${FIRST}", for: "sync" },
    { url: "${SECOND}", for: "fallback" },
  ];
  const folder = tempFolder(projectFiles({ ...own, rpc }, files, { save_full_history: true }));
  const entries = async ({ rows }: TestDatabase) =>
    (await rows('select text from "Entry" order by place')).map(({ text }) => text);
  const envOf = ({ env }: TestDatabase, first: { url: string }, second = first) => ({
    ...env,
    ENVIO_HASURA: "false",
    FIRST: first.url,
    SECOND: second.url,
  });

  test("a clean run gives the story's rows, and so does one from the chain cache with no block or query fetched", async () => {
    const node = await serve(chain);
    const asked = new Set<string>();
    for (const isCached of [false, true]) {
      if (isCached) node.intercept = (calls) => void calls.forEach(({ method }) => asked.add(method));
      const database = await postgres.createDatabase();
      expect(await runEnvio(folder, ["start", "--exit-at-end", "--cache"], envOf(database, node))).toMatchObject({
        code: 0,
      });
      expect(await entries(database)).toEqual(expected);
      const causes =
        'select _handler, _transaction_hash from "Count_history" where _block_number = 1 order by _version';
      expect(await database.rows(causes)).toEqual([
        { _handler: "MsgSend", _transaction_hash: expect.stringMatching(/^[0-9A-F]{64}$/) },
        { _handler: "complete_unbonding", _transaction_hash: null },
      ]);
    }
    expect([...asked].sort()).toEqual(["blockchain", "status"]);
  });

  test("empty answers, lag, rate limits, pruned heights and kill -9 leave the same rows", async () => {
    const pruned = Object.assign(await serve(chain), { lowestBlock: 25, lowestState: 45, highestBlock: 70 });
    const lagging = Object.assign(await serve(chain), { highestBlock: 65 });
    const met = [disturb(pruned), disturb(lagging)];
    const database = await postgres.createDatabase();
    const start = () => startEnvio(folder, ["start", "--exit-at-end"], envOf(database, pruned, lagging));

    const first = start();
    await eventually(async () => expect(await entries(database)).toContain("end 20"));
    await first.stop("SIGKILL");
    const kept = await entries(database);
    expect(kept).toEqual(expected.slice(0, kept.length));

    const second = start();
    await eventually(async () => expect(await entries(database)).toContain("end 65"));
    pruned.highestBlock = LENGTH;
    expect(await second.exited).toMatchObject({ code: 0 });
    expect(await entries(database)).toEqual(expected);
    expect(new Set(met.flatMap((one) => [...one])).size).toBe(7);
  });
});
