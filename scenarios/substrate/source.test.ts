import { blake2b } from "hash-wasm";
import { accountBytes, toSs58 } from "../../runtime/sources/substrate/scale/addresses.js";
import { call } from "../../runtime/testing/substrate/synthetic-chain.js";
import { ethereumTransaction, SyntheticInk, word } from "../../runtime/testing/substrate/synthetic-contracts.js";
import { removeFolders } from "../support/folders.js";
import { freePort } from "../support/ports.js";
import { closeSources, configOf, openSource, startTestChain, templateFile } from "./support.js";
import { syntheticRuntime } from "./synthetic-runtime.js";

const TRANSFERS = { pallet: "Balances", event: "Transfer" };
const nodes = [];

afterEach(async () => {
  await closeSources();
  await Promise.all(nodes.splice(0).map((node) => node.stop()));
});
afterAll(removeFolders);

async function setUp(options = {}, keys = (_node) => ({}), more = {}) {
  const made = await startTestChain(options);
  const { node } = made.chain;
  nodes.push(node);
  const config = configOf({ rpc: node.url, ...(await keys(node)) });
  return { ...made, node, ...(await openSource({ ...made.files, "config.yaml": config, ...more })) };
}

const report = (name, params?) => ({ name, params });
const DONE = report("Utility.ItemCompleted");
const OK = { type: "Ok", value: null };

describe("pallets", () => {
  test("a block's items come in the order in which they happened", async () => {
    const { chain, items, transfer, alice, bob } = await setUp();
    const [one, two] = [transfer(alice, bob, 1n), transfer(alice, bob, 2n)];
    const events = [...one.events, DONE, ...two.events, DONE, report("Utility.BatchCompleted")];
    const batch = { signer: alice, call: call("Utility.batch", { calls: [one.call, two.call] }), events };
    chain.addBlock({
      initialization: transfer(bob, alice, 8n).events,
      extrinsics: [batch],
      finalization: transfer(bob, alice, 9n).events,
    });

    const found = await items([
      ["onBlock", {}],
      ["onEvent", TRANSFERS],
      ["onCall", { signer: alice }],
      ["onExtrinsic", { pallet: "Utility" }],
    ]);
    expect(
      found.map(({ payload: p }) =>
        `${p.name ?? p.call?.pallet ?? "block"} ${p.params?.amount ?? p.args?.value ?? ""}`.trim(),
      ),
    ).toEqual([
      ...[
        "Transfer 8",
        "Utility",
        "batch",
        "transfer_keep_alive 1",
        "Transfer 1",
        "transfer_keep_alive 2",
        "Transfer 2",
      ],
      ...["Transfer 9", "block"],
    ]);
    expect(found[0].payload.extrinsic).toBeUndefined();
  });

  test("an extrinsic has its signer, fee, weight and error, and filters choose by signer and success", async () => {
    const { chain, payloads, transfer, alice, bob } = await setUp();
    const failing = { ...transfer(bob, alice, 2n), events: [], error: "Balances.InsufficientBalance", fee: 3n };
    chain.addBlock({ extrinsics: [transfer(alice, bob, 1n), failing] });

    const error = { pallet: "Balances", name: "InsufficientBalance", docs: "The account has too little." };
    expect(await payloads("onExtrinsic", { success: false })).toMatchObject([
      {
        index: 2,
        signer: bob,
        fee: 3n,
        error,
        weight: { refTime: 250_000_000n },
        block: { number: 1, timestamp: 1_700_000_006 },
      },
    ]);
    expect(await payloads("onCall", { pallet: "Balances" })).toMatchObject([{ sender: alice }]);
    expect(await payloads("onCall", { pallet: "Balances", success: "any" })).toHaveLength(2);
    expect(await payloads("onEvent", { ...TRANSFERS, signer: [bob] })).toEqual([]);
    expect(await payloads("onExtrinsic", { signer: bob })).toEqual([]);
    expect(await payloads("onExtrinsic", { signer: bob, success: "any" })).toMatchObject([{ success: false }]);
    expect(await payloads("onEvent", { signer: bob })).toContainEqual(
      expect.objectContaining({ name: "ExtrinsicFailed" }),
    );
    expect(await payloads("onEvent", { signer: bob, success: true })).toEqual([]);
  });

  test("extrinsics of version 5 are read, bare and general, and other versions refused", async () => {
    const { chain, node, payloads } = await setUp();
    const remark = { call: call("System.remark", { remark: "0x07" }) };
    for (let block = 0; block < 2; block++) chain.addBlock({ extrinsics: [remark, remark] });
    const { chain_getBlock: honest } = node.methods;
    node.methods.chain_getBlock = (hash) => {
      const { header, extrinsics } = honest(hash).block;
      const general = header.number === "0x1" ? "0x204500000000000407" : "0x140300000407";
      return { block: { header, extrinsics: [extrinsics[0], "0x140500000407", general] } };
    };
    expect((await payloads("onCall", { pallet: "System" }, [1, 1])).map(({ args }) => args.remark)).toEqual([
      "0x07",
      "0x07",
    ]);
    await expect(payloads("onCall", {}, [2, 2])).rejects.toThrow("the known versions are 4 and 5");
  });

  test("only the bodies of blocks with items, and of a page's ends, are fetched", async () => {
    const { chain, node, payloads, transfer, alice, bob } = await setUp();
    for (let block = 1; block <= 20; block++)
      chain.addBlock({ extrinsics: block === 9 ? [transfer(alice, bob, 1n)] : [] });
    expect(await payloads("onEvent", TRANSFERS)).toHaveLength(1);
    expect(node.requests.get("chain_getBlock")).toBe(3);
    expect(
      (await payloads("onBlock", { startBlock: 3, interval: 8, endBlock: 18 })).map(({ number }) => number),
    ).toEqual([3, 11]);
  });

  test.each([
    ["onEvent", { pallet: "Balance" }, "has no pallet 'Balance' with events"],
    ["onCall", { pallet: "Balances", call: "transfer" }, "Balances has no call 'transfer'"],
    ["onEvent", { event: "Transfer" }, '"event" needs a "pallet"'],
    ["onCall", { signer: "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQZ" }, "is not an address"],
    ["onCall", { success: "yes" }, 'must be true, false or "any"'],
    ["onBlock", { interval: 0 }, '"interval" must be a whole number from 1 up'],
    ["onBlock", { startBlock: 5, endBlock: 4 }, '"endBlock" must be a whole number from 5 up'],
    ["onContractEvent", { contract: "Token" }, "has a contract 'Token'"],
  ])("%s refuses %j", async (method, options, message) => {
    await expect((await setUp()).payloads(method, options)).rejects.toThrow(message);
  });
});

describe("nested calls", () => {
  async function outcomes(make) {
    const made = await setUp({ extras: ["wrappers"] });
    const pay = made.transfer(made.alice, made.bob, 1n).call;
    const error = made.chain.error("Balances.LiquidityRestrictions");
    made.chain.addBlock({ extrinsics: [{ signer: made.alice, ...make({ ...made, pay, error }) }] });
    const calls = await made.payloads("onCall", { signer: made.alice, success: "any" });
    return {
      ...made,
      calls,
      outcomes: calls.map((one) => `${one.path.join(".")} ${one.outcome} ${one.error?.name ?? ""}`.trim()),
    };
  }
  const batch = (calls, name = "batch") => call(`Utility.${name}`, { calls });
  const proxy = (real, inner) => call("Proxy.proxy", { real: { type: "Id", value: real }, call: inner });

  test("a batch within a batch is interrupted on its own", async () => {
    const found = await outcomes(({ pay, error }) => ({
      call: batch([pay, batch([pay, pay, pay]), pay], "force_batch"),
      events: [
        DONE,
        DONE,
        report("Utility.BatchInterrupted", { index: 1, error }),
        DONE,
        report("Utility.ItemFailed", { error }),
        report("Utility.BatchCompletedWithErrors"),
      ],
    }));
    expect(found.outcomes).toEqual([
      ...[
        "succeeded",
        "0 succeeded",
        "1 succeeded",
        "1.0 succeeded",
        "1.1 failed LiquidityRestrictions",
        "1.2 skipped",
      ],
      "2 failed LiquidityRestrictions",
    ]);
  });

  test("sudo and proxies change the origin, and succeed though their calls fail", async () => {
    const {
      calls,
      outcomes: all,
      alice,
      bob,
      carol,
    } = await outcomes(({ pay, error, bob, carol }) => ({
      call: call("Sudo.sudo", {
        call: call("Sudo.sudo_as", { who: { type: "Id", value: bob }, call: proxy(carol, batch([pay], "batch_all")) }),
      }),
      events: [
        report("Proxy.ProxyExecuted", { result: { type: "Err", value: error } }),
        report("Sudo.SudoAsDone", { sudoResult: OK }),
        report("Sudo.Sudid", { sudoResult: OK }),
      ],
    }));
    expect(all).toEqual([
      "succeeded",
      "0 succeeded",
      "0.0 succeeded",
      "0.0.0 failed LiquidityRestrictions",
      "0.0.0.0 undone",
    ]);
    expect(calls.map(({ sender, origin }) => sender ?? origin.type)).toEqual([alice, "Root", bob, carol, carol]);
  });

  test("dispatch_as, if_else and as_derivative have their origins and outcomes", async () => {
    const {
      calls,
      outcomes: all,
      bob,
    } = await outcomes(({ pay, error, bob }) => ({
      call: call("Utility.dispatch_as", {
        asOrigin: { type: "system", value: { type: "Signed", value: bob } },
        call: call("Utility.if_else", {
          main: pay,
          fallback: call("Utility.as_derivative", { index: 258, call: pay }),
        }),
      }),
      events: [
        report("Utility.IfElseFallbackCalled", { mainError: error }),
        report("Utility.DispatchedAs", { result: OK }),
      ],
    }));
    expect(all).toEqual([
      "succeeded",
      "0 succeeded",
      "0.0 failed LiquidityRestrictions",
      "0.1 succeeded",
      "0.1.0 succeeded",
    ]);
    const seed = Buffer.concat([Buffer.from("modlpy/utilisuba"), accountBytes(bob), Buffer.of(2, 1)]);
    const derived = toSs58(Buffer.from(await blake2b(seed, 256), "hex"), 42);
    expect(calls.slice(1).map(({ sender }) => sender)).toEqual([bob, bob, bob, derived]);
  });

  test("a multisig's call is skipped until it has its approvals", async () => {
    const found = await outcomes(({ pay, bob }) => ({
      call: call("Multisig.as_multi", { threshold: 2, otherSignatories: [bob], call: pay }),
      events: [report("Multisig.MultisigApproval")],
    }));
    expect(found.outcomes).toEqual(["succeeded", "0 skipped"]);
  });

  test("a multisig of threshold 1 has a report of its own only in newer runtimes", async () => {
    const around = ({ pay, bob }, events) => ({
      call: call("Multisig.as_multi_threshold_1", {
        otherSignatories: [bob],
        call: call("Multisig.as_multi", { threshold: 2, otherSignatories: [bob], call: pay }),
      }),
      events,
    });
    const executed = (multisig) => report("Multisig.MultisigExecuted", { multisig, result: OK });

    const older = await outcomes((made) => around(made, [executed(made.carol)]));
    expect(older.outcomes).toEqual(["succeeded", "0 succeeded", "0.0 succeeded"]);
    const own = executed(older.calls[1].sender);
    const newer = await outcomes((made) => around(made, [report("Multisig.MultisigApproval"), own]));
    expect(newer.outcomes).toEqual(["succeeded", "0 succeeded", "0.0 skipped"]);
  });

  test("another call's reports are not taken for a wrapper's", async () => {
    // The proxy's call failed. The council's proposal is a batch with a proxy call too, which succeeded.
    const found = await outcomes(({ pay, error, bob }) => ({
      call: batch([proxy(bob, pay), call("Council.close", { index: 1 })]),
      events: [
        ...[report("Proxy.ProxyExecuted", { result: { type: "Err", value: error } }), DONE],
        ...[report("Proxy.ProxyExecuted", { result: OK }), DONE, report("Utility.BatchCompleted")],
        ...[DONE, report("Utility.BatchCompleted")],
      ],
    }));
    expect(found.outcomes).toEqual(["succeeded", "0 succeeded", "0.0 unknown", "1 succeeded"]);
    // The source keeps it for any handler, which then logs that it is withheld.
    expect(await found.payloads("onCall", { pallet: "Balances" })).toMatchObject([{ outcome: "unknown" }]);
  });
});

describe("runtime upgrades", () => {
  test("each block has its parent's runtime, and an unsaved one passes until a selected shape changes", async () => {
    const { chain, payloads, transfer, alice, bob } = await setUp();
    const upgrades = {
      3: { specVersion: 2, balancesIndex: 9 },
      4: { specVersion: 3, balancesIndex: 10 },
      7: { specVersion: 4, hasMemo: true },
    };
    for (let block = 1; block <= 8; block++) {
      chain.addBlock({
        extrinsics: [transfer(alice, bob, BigInt(block))],
        upgrade: upgrades[block] && syntheticRuntime(upgrades[block]),
      });
    }
    const found = await payloads("onEvent", TRANSFERS, [1, 7]);
    expect(found.map(({ block, params }) => `${params.amount}@${block.specVersion}`).join(" ")).toBe(
      "1@1 2@1 3@1 4@2 5@3 6@3 7@3",
    );
    await expect(payloads("onEvent", TRANSFERS)).rejects.toMatchObject({
      message:
        "Chain 7, block 8: the event Balances.Transfer has a shape in runtime synthetic 4 that codegen has not seen.",
      hint: expect.stringContaining("envio substrate metadata --chain 7"),
    });
    expect(await payloads("onCall", { pallet: "Balances" })).toHaveLength(8);
  });

  test("a byte left over stops it, even in an event that nobody selected", async () => {
    const { chain, node, payloads } = await setUp();
    chain.addBlock();
    const { state_getStorage: honest } = node.methods;
    node.methods.state_getStorage = (...params) => `${honest(...params)}00`;
    await expect(payloads("onEvent", TRANSFERS)).rejects.toThrow(
      "block 1: its events cannot be decoded with runtime synthetic 1: 1 byte is left over",
    );
  });
});

describe("nodes", () => {
  test("a WebSocket carries overlapping requests, and is opened again when it drops", async () => {
    const { chain, node, payloads, transfer, alice, bob } = await setUp({}, ({ socketUrl }) => ({ rpc: socketUrl }));
    for (let block = 1; block <= 60; block++) chain.addBlock({ extrinsics: [transfer(alice, bob, BigInt(block))] });
    const { chain_getBlock: honest } = node.methods;
    let calls = 0;
    node.methods.chain_getBlock = (hash) => (++calls === 5 && node.dropConnections(), honest(hash));
    const halves = await Promise.all([
      payloads("onEvent", TRANSFERS, [1, 30]),
      payloads("onEvent", TRANSFERS, [31, 60]),
    ]);
    expect(halves.flat().map(({ params }) => Number(params.amount))).toEqual(
      Array.from({ length: 60 }, (_, i) => i + 1),
    );
  });

  test("a dead endpoint is passed over", async () => {
    const { chain, payloads } = await setUp({}, async ({ url }) => ({
      rpc: [`ws://127.0.0.1:${await freePort()}`, url],
    }));
    chain.addBlock();
    expect(await payloads("onBlock")).toHaveLength(1);
  });

  test("a node that has discarded the state asks for an archive node", async () => {
    const { chain, node, payloads } = await setUp({}, ({ url }) => ({ rpc: [{ url, backoff_millis: 10 }] }));
    chain.addBlock();
    node.methods.state_getStorage = () => {
      throw new Error("Client error: Api called for an unknown Block: State already discarded for 0x01");
    };
    await expect(payloads("onEvent")).rejects.toMatchObject({ hint: expect.stringContaining("archive node") });
  });

  test("a block that loses to a fork during a read makes the page void", async () => {
    const { chain, node, source, signal } = await setUp();
    chain.addBlock();
    node.methods.chain_getBlock = () => (node.rewind(0), chain.addBlock(), null);
    expect(await source.read({ fromBlock: 1, toBlock: 1, finalBlock: 0, selection: [] }, signal)).toEqual({
      kind: "moved",
    });
  });

  test("a node of another chain is refused", async () => {
    const { node, source, signal } = await setUp();
    node.methods.chain_getBlockHash = () => `0x${"ab".repeat(32)}`;
    await expect(source.connect(signal)).rejects.toThrow("the project has only synthetic metadata");
  });
});

describe("reads", () => {
  test("values are those of the block, and the keys of one turn go in one call, once", async () => {
    const { chain, node, readsAt, alice, bob, carol } = await setUp();
    const account = (who, free) => ["System.Account", [who], { data: { free } }];
    chain.addBlock({ storage: [account(alice, 5n), account(bob, 6n)] });
    chain.addBlock({ storage: [account(alice, 7n)], upgrade: syntheticRuntime({ specVersion: 2 }) });
    const [first, second] = [await readsAt(1), await readsAt(2)];

    const all = () =>
      Promise.all([
        first.getStorageMany("System.Account", [[alice], [bob]]),
        first.getStorage("System.Account", carol),
      ]);
    expect((await all()).flat().map(({ data }) => data.free)).toEqual([5n, 6n, 0n]);
    await all();
    expect(node.requests.get("state_queryStorageAt")).toBe(1);
    expect((await second.getStorage("System.Account", alice)).data.free).toBe(7n);
    expect(await Promise.all([first, second].map((reads) => reads.getConstant("Balances.ExistentialDeposit")))).toEqual(
      [1000n, 2000n],
    );
    await expect(first.getStorage("System.Account")).rejects.toThrow("System.Account has 1 key, and was given 0.");
    await expect(first.getStorage("System.Account", 1)).rejects.toThrow(
      "Key 1 of System.Account must be an SS58 address, not 1.",
    );
    await expect(first.getStorage("System.Acount", alice)).rejects.toThrow("has no storage 'System.Acount'");
  });

  test("maps and double maps come in pages", async () => {
    const { chain, readsAt, alice } = await setUp({ extras: ["assets"] });
    const holders = Array.from({ length: 1001 }, (_, i) => chain.account(`${i}`));
    const storage = holders.map((holder, i) => ["Assets.Account", [1, holder], BigInt(i)]);
    chain.addBlock({ storage: [...storage, ["Assets.Account", [2, alice], 5n], ["Assets.Names", [2], "0x61"]] });
    const reads = await readsAt(1);

    const entries = await reads.getEntries("Assets.Account", 1);
    expect(entries.sort((a, b) => Number(a.value - b.value)).map(({ keys }) => keys[1])).toEqual(holders);
    const page = await reads.getEntryPage("Assets.Account", { keys: [2], limit: 1 });
    expect(page.entries).toEqual([{ keys: [2, alice], value: 5n }]);
    expect(await reads.getEntryPage("Assets.Account", { keys: [2], after: page.next })).toEqual({
      entries: [],
      next: undefined,
    });
    expect(await reads.getEntries("Assets.Names")).toEqual([{ keys: [undefined], value: "0x61" }]);
    expect(await reads.getStorage("Assets.Names", 3)).toBeUndefined();
  });

  test("runtime APIs and custom methods get the block's hash", async () => {
    const { chain, node, readsAt, alice } = await setUp();
    chain.addBlock();
    const { hash } = node.head;
    chain.addBlock();
    const reads = await readsAt(1);
    node.methods.custom_echo = (...params) => params;
    node.methods.state_call = (name, input, at) => {
      if (name === "AccountNonceApi_account_nonce" && input.length === 66 && at === hash) return "0x09000000";
      throw new Error("Client error: Execution failed: Other: Exported method is not found");
    };
    expect(await reads.callApi("AccountNonceApi.account_nonce", alice)).toBe(9);
    expect(await reads.rpc("custom_echo", 1, 2n)).toEqual([1, "2", hash]);
    await expect(reads.rpc("state_call", "Other_api", "0x")).rejects.toThrow("At block 1, Other_api failed");
  });
});

describe("contracts", () => {
  const metadata = templateFile("ink-erc20/abis/erc20.json");
  const [ours, other] = ["aa", "bb"].map((byte) => new SyntheticInk(JSON.parse(metadata), `0x${byte.repeat(32)}`));
  const withInk = () =>
    setUp(
      { extras: ["contracts", "wrappers"] },
      () => ({ contracts: [{ name: "Token", address: ours.address, ink_metadata: "token.json" }] }),
      { "token.json": metadata },
    );

  test("ink! events are chosen by contract, label and real sender, and one that does not fit is counted", async () => {
    const { chain, payloads, source, warnings, alice, bob } = await withInk();
    const moved = (token, value) => ({
      call: token.call("transfer", { to: alice, value }),
      events: [token.event("Transfer", { from: bob, to: alice, value })],
    });
    const [inner, broken] = [moved(ours, 1n), moved(ours, 3n)];
    broken.events[0].params.data += "00";
    const proxied = {
      call: call("Proxy.proxy", { real: { type: "Id", value: bob }, call: inner.call }),
      events: [...inner.events, report("Proxy.ProxyExecuted", { result: OK })],
    };
    chain.addBlock({ extrinsics: [proxied, moved(other, 2n), broken].map((one) => ({ ...one, signer: alice })) });

    const values = async (options) =>
      (await payloads("onContractEvent", { contract: "Token", ...options })).map(({ params }) => params.value);
    expect(await values({ event: "Transfer", sender: bob })).toEqual([1n]);
    expect([source.status().undecodable, warnings]).toEqual([
      1,
      [expect.stringContaining("does not fit Token.Transfer")],
    ]);
    expect(await values({ wildcard: true })).toEqual([1n, 2n]);
    expect(await values({ event: "Approval" })).toEqual([]);
  });

  test("an ink! call that cannot be decoded comes raw", async () => {
    const { chain, payloads, alice } = await withInk();
    const good = ours.call("approve", { spender: alice, value: 1n });
    const inputs = [good.args.data, good.args.data.slice(0, 20), "0xdeadbeef01"];
    chain.addBlock({
      extrinsics: inputs.map((data) => ({ signer: alice, call: { ...good, args: { ...good.args, data } } })),
    });

    const seen = async (options) =>
      (await payloads("onContractCall", { contract: "Token", ...options })).map((one) => [
        one.isDecoded,
        one.callName,
        one.data,
      ]);
    expect(await seen({ call: "approve" })).toEqual([
      [true, "approve", inputs[0]],
      [false, "approve", inputs[1]],
    ]);
    expect(await seen({ selector: "0xDEADBEEF" })).toEqual([[false, undefined, inputs[2]]]);
  });

  test("an ink! contract is queried at the block", async () => {
    const { chain, node, readsAt, alice } = await withInk();
    chain.addBlock({
      upgrade: { ...syntheticRuntime({ specVersion: 2, extras: ["contracts"] }), apis: [["0x68b66ba122c93fa7", 2]] },
    });
    const input = ours.input("balance_of", { owner: alice }).slice(2);
    node.methods.state_call = (_, data) =>
      `0x${"00".repeat(22)}${data.endsWith(input) ? `00000000004400${"2a".padEnd(32, "0")}` : "0102" + "4601000000"}`;
    const query = async (owner) =>
      (await readsAt(1)).queryContract({
        contract: "Token",
        address: ours.address,
        message: "balance_of",
        args: { owner },
      });
    expect(await query(alice)).toBe(42n);
    await expect(query(other.address)).rejects.toThrow("Token.balance_of failed: Contracts.ContractNotFound.");
  });

  test("EVM logs take Ethereum's filters", async () => {
    const token = `0x${"cc".repeat(20)}`;
    const contracts = [{ name: "Token", address: token, abi_file_path: "erc20.json" }];
    const { chain, payloads, alice, bob } = await setUp({ extras: ["frontier"] }, () => ({ contracts }), {
      "erc20.json": templateFile("frontier/abis/erc20.json"),
    });
    const topic = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";
    const log = (to, value) => ({ topics: [topic, `0x${word(alice)}`, `0x${word(to)}`], data: `0x${word(value)}` });
    const nft = { topics: [...log(bob, 0n).topics, `0x${word(9n)}`], data: "0x" };
    chain.addBlock({
      extrinsics: [
        ethereumTransaction({ from: alice, to: token, input: "0x", logs: [nft, log(bob, 1n), log(token, 2n)] }),
      ],
    });

    const found = async (where) =>
      (await payloads("onContractEvent", { contract: "Token", event: "Transfer", where })).map(
        ({ logIndex }) => logIndex,
      );
    expect(await found(undefined)).toEqual([1, 2]);
    expect(await found({ params: { to: bob.toLowerCase() } })).toEqual([1]);
    expect(await found(({ chain: own }) => ({ params: { to: own.Token.addresses } }))).toEqual([2]);
    await expect(found({ params: { value: 1n } })).rejects.toThrow("is not indexed");
  });
});
