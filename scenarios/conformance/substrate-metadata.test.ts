import { readdirSync, readFileSync } from "node:fs";
import { Metadata, TypeRegistry } from "@polkadot/types";
import { BlockEvents } from "../../runtime/sources/substrate/blocks/decoded-block.js";
import { describeError } from "../../runtime/sources/substrate/blocks/dispatch-error.js";
import { readExtrinsicHead } from "../../runtime/sources/substrate/blocks/extrinsic-head.js";
import { loadCodec } from "../../runtime/sources/substrate/codec.js";
import { inkAbiOf } from "../../runtime/sources/substrate/contracts/ink-abi.js";
import { InkDecoder } from "../../runtime/sources/substrate/contracts/ink.js";
import { parseMetadata } from "../../runtime/sources/substrate/metadata/parse-metadata.js";
import { inkQueryInput, inkQueryResult } from "../../runtime/sources/substrate/reads/ink-query.js";
import { decodeKeys, storageKey } from "../../runtime/sources/substrate/reads/storage-keys.js";
import { fromHex, toHex } from "../../runtime/sources/substrate/scale/cursor.js";
import { encode } from "../../runtime/sources/substrate/scale/encode.js";
import { shapeOf } from "../../runtime/sources/substrate/scale/shape.js";
import { typeCheck } from "../dialects/type-check.fixture.js";
import { chainEntry, configOf, succeed, templateFile } from "../substrate/support.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, repositoryRoot, tempFolder } from "../support/folders.js";
import { describeWithRecordedData } from "../support/shared-data.js";
import { bytesOf, dataPath, jsonOf } from "./substrate.fixture.js";

const parse = (bytes, specName = "any", specVersion = 0, typesBundle?) =>
  parseMetadata(bytes, "It", { root: repositoryRoot, runtime: { specName, specVersion }, typesBundle });
const codecOf = (ss58Prefix) => loadCodec({ ss58Prefix, addressFormat: "checksum" });

describeWithRecordedData("recorded Substrate metadata", () => {
  afterAll(removeFolders);

  describe("Kusama's events of runtime 1020", () => {
    async function eventsWith(specVersion, typesBundle?) {
      const metadata = parse(bytesOf("kusama-historic/metadata_v10.scale.gz"), "kusama", specVersion, typesBundle);
      const place = { chainId: 2, number: 1, hash: "", runtime: { specName: "kusama", specVersion, metadata } };
      const events = new BlockEvents(place, bytesOf("kusama-historic/events_1020.scale"), await codecOf(2));
      return { metadata, events: events.records.map((record) => events.get(record).event) };
    }

    test("decode with that runtime's types", async () => {
      const { events, metadata } = await eventsWith(1020);
      expect([events.length, events.at(-1).name]).toEqual([5, "ExtrinsicFailed"]);
      expect(describeError(events[4].params._0, metadata)).toEqual({ pallet: "Staking", name: "Error0", docs: "" });
      // Until v12 a pallet goes by its place.
      const later = describeError({ type: "Module", value: { index: 5, error: 3 } }, metadata);
      expect(later).toMatchObject({ pallet: "Balances", name: "InsufficientBalance" });
    });

    test("are refused with those of 1032, until a types bundle has the right ones", async () => {
      await expect(eventsWith(1032)).rejects.toMatchObject({
        message: expect.stringContaining("its events cannot be decoded with runtime kusama 1032"),
        hint: expect.stringContaining("types_bundle"),
      });
      const types = {
        DispatchError: "DispatchErrorTo198",
        DispatchInfo: { weight: "u32", class: "DispatchClass", paysFee: "bool" },
      };
      for (const bundle of [types, { spec: { kusama: { types: [{ minmax: [1030, 1040], types }] } } }]) {
        expect((await eventsWith(1032, bundle)).events).toHaveLength(5);
      }
    });
  });

  test.each([
    ["5000000_30", 30, "exts_5000000_30.json", "storage_5000000_30_staking_validators.json", "Staking.Validators"],
    [
      "10000000_9180",
      9180,
      "exts_10000000_9180.json.gz",
      "storage_10000000_9180_system_account.json.gz",
      "System.Account",
    ],
  ])(
    "Polkadot's extrinsics and storage at %s use all their bytes, and encode back to them",
    async (name, spec, exts, pairs, item) => {
      const metadata = parse(bytesOf(`polkadot-historic/metadata_${name}.scale.gz`), "polkadot", spec);
      const codec = await codecOf(0);
      const extrinsics = jsonOf(`polkadot-historic/${exts}`).map((hex) => {
        const { bytes, at, address, item: call } = readExtrinsicHead(fromHex(hex), metadata, codec.decoders);
        const args = codec.decoders.whole(call.type, bytes.subarray(at));
        expect(encode(call.type, args, "args").equals(bytes.subarray(at))).toBe(true);
        return { name: call.name, address, args, hash: toHex(codec.hashes["blake2-256"](bytes)) };
      });
      expect(extrinsics[0].name).toBe("set");
      if (spec === 30) {
        expect(extrinsics.map((one) => one.name).sort()).toEqual([
          "set",
          "transfer",
          ...Array(4).fill("transfer_keep_alive"),
        ]);
        expect(extrinsics[1]).toMatchObject({
          hash: expect.stringMatching(/^0xd148d77a.*09ac9f$/),
          address: { type: "Id", value: "13fzZiwF2KkjiwjxJRqNvC7tCZVovZ1296xwVMeLxQXp2Jh" },
          args: { value: 2240000000000n },
        });
      }

      const [entry, stored] = [metadata.named.storage.get(item), jsonOf(`polkadot-historic/${pairs}`)];
      const again = stored.map(([key, value]) => [
        storageKey(entry, decodeKeys(entry, key, codec), item, codec.hashes),
        toHex(encode(entry.value, codec.decoders.whole(entry.value, fromHex(value)), item)),
      ]);
      expect(stored).toHaveLength(100);
      expect(again).toEqual(stored);
    },
  );

  test.each([
    ["kusama_v9_1021", 1021],
    ["moonbeam_v14", 0],
    ["polkadot_v16", 0],
  ])("every constant and every storage default of %s decodes", async (name, specVersion) => {
    const { constant, storage } = parse(bytesOf(`metadata/${name}.scale.gz`), "kusama", specVersion).named;
    const { decoders } = await codecOf(0);
    const defaults = [...storage.values()].flatMap(({ value, fallback }) =>
      fallback ? [{ type: value, bytes: fallback }] : [],
    );
    expect(
      [...constant.values(), ...defaults].map(({ type, bytes }) => decoders.whole(type, bytes)).length,
    ).toBeGreaterThan(100);
  });

  test("the templates' synthetic events have the shapes of the real ones", () => {
    const shapes = (bytes, names) => names.map((name) => shapeOf(parse(bytes).named.event.get(name).type));
    const synthetic = (template) => fromHex(JSON.parse(templateFile(`${template}/metadata/synthetic-1.json`)).metadata);
    const staking = ["ParachainStaking.JoinedCollatorCandidates", "ParachainStaking.CandidateLeft"];
    expect(shapes(synthetic("frontier"), staking)).toEqual(shapes(bytesOf("metadata/moonbeam_v14.scale.gz"), staking));
    const transfer = ["Balances.Transfer"];
    expect(shapes(synthetic("substrate-explorer"), transfer)).toEqual(
      shapes(bytesOf("metadata/polkadot_v16.scale.gz"), transfer),
    );

    const [own, real] = [JSON.parse(templateFile("ink-erc20/abis/erc20.json")), jsonOf("ink/v5-erc20.json")].map(
      (metadata) => inkAbiOf({ name: "Token", metadata }),
    );
    const keys = ({ events, messages }) =>
      [...events, ...messages].map((one) => [one.label, one.selector ?? one.signatureTopic, shapeOf(one.type)]);
    expect(keys(real)).toEqual(expect.arrayContaining(keys(own)));
  });

  test("an anonymous ink! v5 event is told by its topics and its data", async () => {
    const abi = inkAbiOf({ name: "Token", metadata: jsonOf("ink/v5-erc20_anonymous_transfer.json") });
    const decoder = new InkDecoder(abi, (await codecOf(42)).decoders);
    const [topic, data] = [`0x${"11".repeat(32)}`, `0x0000${"07".padEnd(32, "0")}`];
    expect(decoder.event({ address: "", topics: [topic, topic], data })).toEqual({
      name: "Transfer",
      params: { value: 7n },
    });
    expect(decoder.event({ address: "", topics: [topic, topic], data: `${data}00` })).toBeUndefined();
  });

  test("an ink! query is laid out as polkadot-js has it, on a real runtime's types", async () => {
    const bytes = bytesOf("recorded/shibuya-118/metadata.scale.gz");
    const registry = new TypeRegistry();
    registry.setMetadata(new Metadata(registry, bytes), undefined, undefined, true);
    const runtime = {
      specName: "shibuya",
      specVersion: 118,
      metadata: parse(bytes),
      apis: { "0x68b66ba122c93fa7": 2 },
    };
    const { decoders } = await codecOf(5);
    const [address, owner] = ["aa", "bb"].map((byte) => `0x${byte.repeat(32)}`);
    const answer = (result) =>
      Buffer.from(
        registry
          .createType("ContractExecResult", {
            gasConsumed: { refTime: 9e9, proofSize: 7e4 },
            debugMessage: "hello",
            result,
          })
          .toU8a(),
      );

    for (const [file, label, wrapper] of [
      ["v3-trait_erc20", "BaseErc20::balance_of", ""],
      ["v4-erc20", "balance_of", "00"],
      ["v5-erc20", "balance_of", "00"],
    ]) {
      const message = inkAbiOf({ name: "Token", metadata: jsonOf(`ink/${file}.json`) }).messages.find(
        (one) => one.label === label,
      );
      const query = { title: "Token.balance_of", message, runtime };
      const parts = [owner, address, 0, null, null, message.selector + owner.slice(2)];
      const expected = registry
        .createType("(AccountId, AccountId, Balance, Option<WeightV2>, Option<Balance>, Bytes)", parts)
        .toU8a();
      expect(toHex(inkQueryInput(query, { address, sender: owner, args: { owner } }))).toBe(toHex(expected));
      expect(
        inkQueryResult(query, answer({ Ok: { flags: 0, data: `0x${wrapper}${"65".padEnd(32, "0")}` } }), decoders, 1),
      ).toBe(101n);
      expect(() => inkQueryResult(query, answer({ Err: { BadOrigin: null } }), decoders, 1)).toThrow(
        "Token.balance_of failed: BadOrigin.",
      );
    }
  });

  test("codegen on every metadata file gives types that compile", async () => {
    const all = readdirSync(dataPath(""), { recursive: true }).map(String);
    const runtimes = all.filter((path) => path.endsWith(".scale.gz"));
    const inks = all.filter((path) => /^ink\/v[345]|contracts-erc20/.test(path));
    expect([runtimes.length, inks.length]).toEqual([19, 5]);
    // The names of these two do not say which runtimes they are of.
    const named = {
      "kusama-historic/metadata_v10.scale.gz": "kusama-1020",
      "polkadot-historic/metadata_5000000_30.scale.gz": "polkadot-30",
    };
    const contracts = inks.map((path, i) => ({ name: `Ink${i}`, ink_metadata: dataPath(path) }));
    const chains = runtimes.map((path, i) =>
      chainEntry({ id: i + 1, metadata: named[path] ? `${named[path]}.scale.gz` : dataPath(path), contracts }),
    );
    const folder = tempFolder({
      ...Object.fromEntries(
        Object.entries(named).map(([path, name]) => [`${name}.scale.gz`, readFileSync(dataPath(path))]),
      ),
      "config.yaml": `name: all\nchains: [${chains.join()}]\n`,
      "schema.graphql": "type Row { id: ID! }",
      "src/handlers/all.ts": `import { indexer } from "envio";
indexer.substrate.onEvent({ pallet: "Balances", event: "Transfer" }, async ({ event: { params }, context }) => {
  const amount: bigint = "amount" in params ? params.amount : params._2;
  // @ts-expect-error Old runtimes have no names for the fields.
  params.amount;
  const nonce: number = await context.chain.callApi("AccountNonceApi.account_nonce", "");
});
indexer.substrate.onCall({ pallet: "ParachainStaking", call: "join_candidates" }, ({ call }) => call.args.bond + 1n);`,
    });
    await succeed(folder, ["codegen"]);
    expect(typeCheck(folder)).toEqual([]);
  });

  test("ink! v6 is refused by name", async () => {
    const contracts = [{ name: "Token", ink_metadata: dataPath("ink/v6-erc20.json") }];
    const folder = tempFolder({ "config.yaml": configOf({ contracts }), "schema.graphql": "type Row { id: ID! }" });
    expect(await runEnvio(folder, ["codegen"])).toMatchObject({
      code: 1,
      output: expect.stringContaining("is ink! v6 metadata"),
    });
  });
});
