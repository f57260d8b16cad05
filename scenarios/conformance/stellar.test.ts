import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { readEffect } from "../../runtime/sources/stellar/effects.js";
import { positionOf } from "../../runtime/sources/stellar/ids.js";
import { codec, sourceOn, tamper } from "../../runtime/sources/stellar/source.fixture.js";
import { hashOf, readLedger } from "../../runtime/sources/stellar/xdr/ledgers.js";
import { sha256 } from "../../runtime/sources/stellar/xdr/parts.js";
import { busyChain, sdk, startStandIns } from "../stellar/support.js";
import { runEnvio } from "../support/envio.js";
import { removeFolders, tempFolder } from "../support/folders.js";
import { describeWithPostgres, startPostgres } from "../support/postgres.js";
import { describeWithRecordedData, recordedData } from "../support/shared-data.js";

const { xdr, Networks } = sdk;
const passphrase = Networks.PUBLIC;
const network = { codec, networkId: sha256(Buffer.from(passphrase)) };

const textOf = (name: string) => {
  const bytes = readFileSync(join(recordedData, "stellar", name));
  return String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes).replace(/^\uFEFF/, "");
};
/** Ids are bare numbers above 2^53. */
const parse = (text: string) => JSON.parse(text.replace(/(":\s*)(-?\d{16,})(?=\s*[,}])/g, '$1"$2"'));
const exported = (name: string) => textOf(`etl/${name}.golden.gz`).trim().split("\n").map(parse);
const bytesOf = (base64: string) => Buffer.from(base64, "base64");

function ledgerOf(entryXdr: string) {
  const entry = bytesOf(entryXdr);
  const { ledgerSeq: sequence, scpValue } = xdr.LedgerHeaderHistoryEntry.schema.decode(entry).header;
  const [hash, header] = [entry.toString("hex", 0, 32), entry.subarray(32, -4)];
  return { sequence, closeTime: Number(scpValue.closeTime), hash, header, transactions: [] };
}

/** The recorded XDR, and the exported effects in Horizon's shape. The export's ids only put the transactions in order. */
function recordedLedgers() {
  const rows = exported("multi_batch_ledger_transactions");
  const entries = new Map(rows.map((row) => [row.ledger_sequence, row.tx_ledger_history]));
  const ledgers = [...entries.values()].map(ledgerOf);
  const at = (sequence: number) => ledgers[sequence - ledgers[0].sequence];
  const ids = new Map(exported("10_ledgers_token_transfers").map((row) => [row.transaction_hash, row.transaction_id]));
  for (const row of rows) {
    const pair = bytesOf(row.tx_result);
    const hash = pair.toString("hex", 0, 32);
    const parts = { hash, envelope: bytesOf(row.tx_envelope), result: pair.subarray(32), meta: bytesOf(row.tx_meta) };
    at(row.ledger_sequence).transactions[positionOf(ids.get(hash)).transaction - 1] = { ...parts, effects: [] };
  }
  for (const { operation_id: id, index, type_string: type, address, details } of exported("10_ledgers_effects")) {
    const { ledger, transaction, operation } = positionOf(id);
    (at(ledger).transactions[transaction - 1].effects[operation - 1] ??= [])[index] = {
      type,
      account: address,
      ...details,
    };
  }
  return { passphrase, ledgers };
}

/** The corpus has 50 of the transactions of one ledger, and the headers around it. */
function corpusLedgers() {
  const ledgers = JSON.parse(textOf("rpc-corpus/ledgers.json.gz")).records.map(({ headerXdr }) => ledgerOf(headerXdr));
  ledgers.find(({ sequence }) => sequence === 63_800_108).transactions = JSON.parse(
    textOf("rpc-corpus/transactions.json.gz"),
  ).records.map((one) => ({
    ...{ hash: one.txHash, envelope: bytesOf(one.envelopeXdr) },
    ...{ result: bytesOf(one.resultXdr), meta: bytesOf(one.resultMetaXdr) },
  }));
  return { passphrase, ledgers };
}

const HANDLERS = `const { stellar } = require("envio").indexer;

const keep = (kind) => async ({ context, [kind]: { transaction, operation, operations, ...item } }) => {
  const json = JSON.stringify({ ...item, hash: item.hash ?? transaction.hash }, (_, value) => (typeof value === "bigint" ? String(value) : value));
  context.Item.set({ id: [context.chain.id, kind, item.id ?? item.sequence].join(), chain: context.chain.id, kind, json });
};

stellar.onLedger({ chains: [1] }, keep("ledger"));
stellar.onTransaction({ chains: [1], success: "any" }, keep("transaction"));
stellar.onOperation({ chains: [1], success: "any" }, keep("operation"));
stellar.onEffect({ chains: [1] }, keep("effect"));
stellar.onEvent({}, keep("event"));
`;

const countBy = (names: string[]) =>
  Object.fromEntries([...new Set(names)].map((name) => [name, names.filter((one) => one === name).length]));
const byId = (rows) => rows.toSorted((a, b) => a.id.localeCompare(b.id));
const assetIn = (details, prefix = "") =>
  details[`${prefix}asset_type`] === "native"
    ? "native"
    : `${details[`${prefix}asset_code`]}:${details[`${prefix}asset_issuer`]}`;
/** The export's amounts are floats, so ours are rounded the same way for the comparison. */
const asFloat = (stroops: string) => Number(`${stroops}e-7`);
const AMOUNTS = ["amount", "startingBalance", "sourceMax", "sourceAmount", "limit"];

/** An exported operation's details, under our names. */
function fieldsOf({ type_string: type, details: d }) {
  if (type === "create_account") return { funder: d.funder, account: d.account, startingBalance: d.starting_balance };
  if (type === "change_trust") return { trustor: d.trustor, asset: assetIn(d), limit: d.limit };
  if (type === "allow_trust") {
    const authorizedToMaintainLiabilities = d.authorize_to_maintain_liabilities ?? false;
    return { trustor: d.trustor, asset: assetIn(d), authorized: d.authorize, authorizedToMaintainLiabilities };
  }
  if (type.endsWith("_offer")) {
    const assets = { selling: assetIn(d, "selling_"), buying: assetIn(d, "buying_") };
    return { ...assets, amount: d.amount, price: d.price_r, offerId: String(d.offer_id) };
  }
  const paid = { from: d.from, to: d.to, asset: assetIn(d), amount: d.amount };
  if (type === "payment") return paid;
  // For a payment that failed, it has the text "0.0000000".
  const sourceAmount = typeof d.source_amount === "number" ? d.source_amount : undefined;
  const path = (d.path ?? []).map((step) => assetIn(step));
  return { ...paid, sourceAsset: assetIn(d, "source_"), sourceMax: d.source_max, sourceAmount, path };
}

afterAll(removeFolders);

describeWithRecordedData("recorded Stellar data", () => {
  describeWithPostgres("through envio start", () => {
    let rows;
    const items = (chain: number, kind: string) =>
      rows.filter((row) => row.chain === chain && row.kind === kind).map(({ json }) => JSON.parse(json));

    beforeAll(async () => {
      const chains = [recordedLedgers(), corpusLedgers()];
      const [postgres, ...services] = await Promise.all([startPostgres(), ...chains.map(startStandIns)]);
      try {
        const config = chains.map(({ ledgers }, i) => ({
          ...{ id: i + 1, ecosystem: "stellar", network: "mainnet", handler: "handlers.js" },
          ...{ rpc: services[i].rpc.url, horizon: services[i].horizon.url },
          ...{ start_block: ledgers[0].sequence, end_block: ledgers.at(-1).sequence },
        }));
        const project = tempFolder({
          "config.yaml": JSON.stringify({ name: "recorded", chains: config }),
          "schema.graphql": "type Item { id: ID!, chain: Int!, kind: String!, json: String! }",
          "handlers.js": HANDLERS,
        });
        const database = await postgres.createDatabase();
        const { code, output } = await runEnvio(project, ["start", "--exit-at-end"], database.env);
        expect({ code, output }).toMatchObject({ code: 0 });
        rows = await database.rows('select * from "Item"');
      } finally {
        for (const { stop } of services) stop();
        await postgres.stop();
      }
    });

    test("11 ledgers give 650 transactions, 2,085 operations and 148 effects", () => {
      expect(items(1, "transaction")).toHaveLength(650);
      expect(countBy(items(1, "operation").map(({ type }) => type))).toEqual({
        ...{ manage_buy_offer: 1_008, manage_sell_offer: 883, path_payment_strict_receive: 91 },
        ...{ allow_trust: 50, payment: 46, create_account: 5, change_trust: 2 },
      });
      expect(countBy(items(1, "effect").map(({ type }) => type))).toEqual({
        ...{ trustline_flags_updated: 100, account_credited: 8, account_debited: 8 },
        ...{ trade: 8, offer_created: 8, offer_updated: 8, offer_removed: 8 },
      });
    });

    test("the ledgers equal the Foundation's export", () => {
      expect(items(1, "ledger").sort((a, b) => a.sequence - b.sequence)).toEqual(
        exported("10_ledgers").map((row) => ({
          ...{
            sequence: row.sequence,
            timestamp: Date.parse(row.closed_at) / 1000,
            protocolVersion: row.protocol_version,
          },
          ...{ hash: row.ledger_hash, previousHash: row.previous_ledger_hash },
          transactionCount: row.successful_transaction_count + row.failed_transaction_count,
          ...{ baseFee: String(row.base_fee), baseReserve: String(row.base_reserve) },
          ...{ totalCoins: row.total_coins, feePool: String(row.fee_pool) },
        })),
      );
    });

    test("every operation, decoded from XDR, equals the export's", () => {
      const ours = items(1, "operation").map(({ index: _, hash: _hash, restingOfferId: _id, ledger, ...fields }) => ({
        ...fields,
        ...Object.fromEntries(AMOUNTS.filter((key) => key in fields).map((key) => [key, asFloat(fields[key])])),
        ledger: ledger.sequence,
      }));
      const theirs = exported("10_ledgers_ops").map((row) => ({
        ...{ id: row.id, type: row.type_string, source: row.source_account, ledger: row.ledger_sequence },
        result: row.operation_trace_code.replace(/^.*ResultCode(.)/, (_, first) => first.toLowerCase()),
        ...fieldsOf(row),
      }));
      expect(byId(ours)).toEqual(byId(theirs));
    });

    test("the 668 token movements, read from the events, equal the export's", () => {
      const line = (...parts: unknown[]) => parts.map((part) => part ?? "").join();
      const movements = items(1, "event").filter(({ topics }) => topics[0] !== "set_authorized");
      const ours = movements.map(({ token: { kind, from, to, amount, asset }, hash, contractId }) =>
        line(hash, contractId, kind, from, to, amount, asset),
      );
      const theirs = exported("10_ledgers_token_transfers").map((row) =>
        line(row.transaction_hash, row.contract_id, row.event_topic, row.from, row.to, row.amount_raw, assetIn(row)),
      );
      expect(theirs).toHaveLength(668);
      expect(ours.sort()).toEqual(theirs.sort());
    });

    test("the RPC corpus gives its 163 operation events, with the values that the SDK reads", () => {
      const events = byId(items(2, "event"));
      const own = events.filter(({ stage }) => stage === "operation");
      expect(countBy(own.map(({ token }) => token.kind))).toEqual({ transfer: 73, mint: 90 });
      expect(events.length - own.length).toBe(50);
      const native = corpusLedgers()
        .ledgers.flatMap(({ transactions }) => transactions)
        .flatMap(({ meta }) => xdr.TransactionMeta.fromXdr(meta).v4.operations.flatMap((one) => one.events))
        .map(({ body: { v0 } }) => [...v0.topics, v0.data].map(sdk.scValToNative));
      const plain = (_: string, value: unknown) =>
        typeof value === "bigint"
          ? String(value)
          : value instanceof Uint8Array
            ? Buffer.from(value).toString("hex")
            : value;
      expect(own.map(({ topics, value }) => [...topics, value])).toEqual(JSON.parse(JSON.stringify(native, plain)));
    });
  });

  test("Horizon alone gives the recorded ledgers' items as RPC does", async () => {
    const chain = recordedLedgers();
    const handlers = [["onLedger"], ["onOperation", { success: "any" }], ["onEffect"]];
    const [viaRpc, viaHorizon] = await Promise.all([1, 0].map((rpc) => sourceOn(chain, { rpc }).payloads(...handlers)));
    const print = (all: unknown) =>
      JSON.stringify(all, (_, value) => (typeof value === "bigint" ? String(value) : value));
    expect(viaHorizon).toHaveLength(11 + 2_085 + 148);
    expect(print(viaHorizon) === print(viaRpc)).toBe(true);
  });

  test("whole ledgers from across the network's history pair each result with its envelope", () => {
    const ledgers = textOf("ledger-meta/ledgers-base64.txt.gz")
      .trim()
      .split("\n")
      .map((line) => readLedger(bytesOf(line), network));
    expect(ledgers.map(({ ledger }) => [ledger.sequence, ledger.transactionCount])).toEqual([
      ...[
        [6_154_623, 0],
        [16_154_623, 2],
        [26_154_623, 19],
      ],
      ...[
        [46_154_623, 212],
        [36_154_623, 190],
      ],
    ]);
  });

  test("Horizon's transactions of protocol 27 have the hashes that it gives", () => {
    const { records } = JSON.parse(textOf("horizon-corpus/transactions.json.gz"));
    expect(records.map((one) => hashOf(bytesOf(one.envelope_xdr), network))).toEqual(records.map(({ hash }) => hash));
    for (const one of records) expect(codec.envelope(bytesOf(one.envelope_xdr)).type).toBeGreaterThan(0);
  });

  test("Horizon's sample effects are all read", () => {
    const names = readdirSync(join(recordedData, "stellar/horizon/Effects")).filter(
      (name) => name !== "effectPage.json",
    );
    const effects = names.map((name) => readEffect(parse(textOf(`horizon/Effects/${name}`)), name));
    const unknown = effects.filter(({ type }) => type === "unknown");
    expect(unknown.map(({ name }) => name).sort()).toEqual(["manage_offer", "manage_offer", "manage_offer", "unknown"]);
    const named = (name: string) => effects.find(({ id }) => id === `${name}.json`);
    expect(named("trustlineCreatedLiquidityPoolShares")).toMatchObject({ asset: undefined, limit: 2n ** 63n - 1n });
    expect(named("effectTradeAlphaNum12Native")).toMatchObject({ bought: { asset: "native", amount: 600_000_000n } });
    expect(named("LiquidityPoolWithdrewEffectResponse").reserves[0]).toEqual({
      asset: "native",
      amount: 1_234_567_890n,
    });
    expect(named("claimableBalanceClaimantCreated").predicate).toEqual({
      type: "not",
      of: [{ type: "within", seconds: 604_800n }],
    });
  });

  test.each(["p22", "p23"])("a real answer of getEvents (%s) leads to its events' ledgers", async (version) => {
    const { result } = JSON.parse(textOf(`rpc/events_response_${version}.json`));
    const sequences = [...new Set<number>(result.events.map(({ ledger }) => ledger))];
    const first = sequences[0] - 1;
    const { rpc, items } = sourceOn(busyChain(3, { first }));
    const asked: number[] = [];
    tamper(rpc, ({ body }, request) => {
      const { method } = JSON.parse(request);
      if (method === "getEvents") body.result = result;
      if (method === "getLedgers") asked.push(...body.result.ledgers.map(({ sequence }) => sequence));
    });
    await items([["onEvent"]]);
    expect(asked).toContain(first + 1);
  });
});
