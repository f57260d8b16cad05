import fc from "fast-check";
import * as stellar from "../../../scenarios/stellar/support.js";
import { sourceOn } from "./source.fixture.js";
import { readSpec } from "./spec/read-spec.js";
import { decodeStrkey, encodeStrkey } from "./strkey.js";
import { movementReader } from "./token.js";
import { OPERATION_TYPES } from "./xdr/operations.js";
import { sha256 } from "./xdr/parts.js";

const { sdk, alice, bob, carol, token, other, PASSPHRASE, symbol } = stellar;
const { Operation: Op, Asset, StrKey, Claimant, xdr } = sdk;

function chainOf(...transactions: object[]) {
  const chain = stellar.createChain({ passphrase: PASSPHRASE, first: 5 });
  chain.close(transactions);
  return chain;
}

test("addresses are written and read as the SDK does", () => {
  const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });
  const property = fc.property(bytes(32), bytes(40), (key, muxed) => {
    expect(encodeStrkey("G", key)).toBe(StrKey.encodeEd25519PublicKey(key));
    expect(encodeStrkey("M", muxed)).toBe(StrKey.encodeMed25519PublicKey(muxed));
    expect(decodeStrkey(StrKey.encodeContract(key), "C")).toEqual(Buffer.from(key));
    expect(decodeStrkey(StrKey.encodeContract(key), "G", "M")).toBeUndefined();
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("every type of operation has its fields", async () => {
  const [lumens, usd, long] = [Asset.native(), new Asset("USD", carol), new Asset("LONGERCODE", carol)];
  const [USD, LONG] = [`USD:${carol}`, `LONGERCODE:${carol}`];
  const bobs = stellar.muxed(bob, "7");
  const toBob = { from: alice, to: bob, toMuxed: { address: bobs, id: 7n } };
  const hash = "ab".repeat(32);
  const balanceId = `00000000${hash}`;
  const pool = new sdk.LiquidityPoolAsset(lumens, usd, 30);
  const poolId = Buffer.from(sdk.getLiquidityPoolId("constant_product", pool.getLiquidityPoolParameters())).toString(
    "hex",
  );
  const price = { n: 3, d: 2 };
  const offer = { selling: lumens, buying: usd, price };
  const offered = { selling: "native", buying: USD, price, amount: 10n };
  const path = { destination: bobs, sendAsset: usd, destAsset: long, path: [lumens] };
  const along = { ...toBob, sourceAsset: USD, asset: LONG, path: ["native"] };
  const key = { type: 0, ed25519: StrKey.decodeEd25519PublicKey(bob) };
  const last = { destination: key, asset: long.toXdrObject().toXdrObject(), amount: 44n };
  const signedPayload = StrKey.encodeSignedPayload(Buffer.concat([key.ed25519, Buffer.of(0, 0, 0, 1, 9, 0, 0, 0)]));
  const wasm = Buffer.from("code");
  const predicate = Claimant.predicateOr(
    Claimant.predicateNot(Claimant.predicateBeforeRelativeTime("60")),
    Claimant.predicateUnconditional(),
  );
  const micro = "0.0000010";

  // prettier-ignore
  const cases: [operation: object, fields: object, result?: object][] = [
    [Op.createAccount({ destination: bob, startingBalance: micro }), { funder: alice, account: bob, startingBalance: 10n }],
    [Op.payment({ destination: bobs, asset: long, amount: "922337203685.4775807" }), { ...toBob, asset: LONG, amount: 2n ** 63n - 1n }],
    [Op.pathPaymentStrictReceive({ ...path, sendMax: "1", destAmount: micro }), { ...along, amount: 10n, sourceMax: 10n ** 7n }],
    [Op.manageSellOffer({ ...offer, amount: micro, offerId: "9" }), { ...offered, offerId: 9n }],
    [Op.createPassiveSellOffer({ ...offer, amount: micro }), offered],
    [Op.setOptions({ homeDomain: "é.org", masterWeight: 0, signer: { ed25519SignedPayload: signedPayload, weight: 2 } }), { homeDomain: "é.org", masterWeight: 0, setFlags: undefined, signer: { key: signedPayload, weight: 2 } }],
    [Op.changeTrust({ asset: pool, limit: micro }), { trustor: alice, asset: undefined, liquidityPoolId: poolId, limit: 10n }],
    [Op.allowTrust({ trustor: bob, assetCode: "USD", authorize: 2, source: carol }), { source: carol, asset: USD, authorized: false, authorizedToMaintainLiabilities: true }],
    [Op.accountMerge({ destination: bobs }), { ...toBob, amount: 5n }, { type: 8, accountMergeResult: { code: 0, sourceAccountBalance: 5n } }],
    [Op.inflation({ source: bobs }), { source: bob, sourceMuxed: toBob.toMuxed }],
    [Op.manageData({ name: "key", value: "A" }), { name: "key", value: "41" }],
    [Op.bumpSequence({ bumpTo: "9007199254740993" }), { bumpTo: 9007199254740993n }],
    [Op.manageBuyOffer({ ...offer, buyAmount: micro }), { ...offered, offerId: 0n }],
    [Op.pathPaymentStrictSend({ ...path, sendAmount: micro, destMin: "1" }), { ...along, sourceAmount: 10n, destinationMin: 10n ** 7n, amount: 44n }, { type: 13, pathPaymentStrictSendResult: { code: 0, success: { offers: [], last } } }],
    [Op.createClaimableBalance({ asset: usd, amount: micro, claimants: [new Claimant(bob, predicate)] }), { balanceId, claimants: [{ account: bob, predicate: { type: "or", of: [{ type: "not", of: [{ type: "within", seconds: 60n }] }, { type: "unconditional" }] } }] }, { type: 14, createClaimableBalanceResult: { code: 0, balanceId: { type: 0, v0: Buffer.from(hash, "hex") } } }],
    [Op.claimClaimableBalance({ balanceId }), { balanceId }],
    [Op.beginSponsoringFutureReserves({ sponsoredId: bob }), { account: bob }],
    [Op.endSponsoringFutureReserves({}), {}],
    [Op.revokeTrustlineSponsorship({ account: bob, asset: usd }), { entry: { type: "trustline", account: bob, asset: USD } }],
    [Op.clawback({ from: bobs, asset: usd, amount: micro }), { from: bob, fromMuxed: toBob.toMuxed, asset: USD, amount: 10n }],
    [Op.clawbackClaimableBalance({ balanceId }), { balanceId }],
    [Op.setTrustLineFlags({ trustor: bob, asset: usd, flags: { authorized: true, clawbackEnabled: false } }), { trustor: bob, setFlags: 1, clearFlags: 4 }],
    [Op.liquidityPoolDeposit({ liquidityPoolId: hash, maxAmountA: micro, maxAmountB: "1", minPrice: price, maxPrice: price }), { liquidityPoolId: hash, maxAmountA: 10n, minPrice: price }],
    [Op.liquidityPoolWithdraw({ liquidityPoolId: hash, amount: micro, minAmountA: "0", minAmountB: "1" }), { shares: 10n, minAmountB: 10n ** 7n }],
    [Op.createStellarAssetContract({ asset: usd }), { action: "create_contract", contractId: usd.contractId(PASSPHRASE) }],
    [Op.extendFootprintTtl({ extendTo: 99 }), { extendTo: 99 }],
    [Op.restoreFootprint({}), {}],
    [Op.uploadContractWasm({ wasm }), { type: "invoke_host_function", action: "upload_wasm", wasmHash: sha256(wasm).toString("hex") }],
  ];
  const operations = cases.map(([operation, , result]) => ({
    operation,
    result: stellar.wire(result ?? { type: 1, paymentResult: { code: 0 } }),
  }));
  expect(await sourceOn(chainOf({ source: alice, operations })).payloads(["onOperation"])).toMatchObject(
    cases.map(([, fields], index) => ({ type: OPERATION_TYPES[index], index, ...fields })),
  );
});

test("a fee bump has the outer hash and payer, and the inner source and memo", async () => {
  const source = { source: alice, operations: [stellar.payment(alice, bob, 1n)] };
  const chain = chainOf({ ...source, feeAccount: carol, memo: sdk.Memo.id("18446744073709551615"), failed: true });
  const bump = sdk.TransactionBuilder.fromXdr(chain.ledgers[0].transactions[0].envelope.toString("base64"), PASSPHRASE);
  const [hash, innerHash] = [bump, bump.innerTransaction].map((one) => Buffer.from(one.hash()).toString("hex"));
  expect(await sourceOn(chain).payloads(["onTransaction", { success: false }])).toMatchObject([
    {
      hash,
      innerHash,
      source: alice,
      feeAccount: carol,
      maxFee: 400n,
      result: "txFailed",
      memo: { value: 2n ** 64n - 1n },
    },
  ]);
});

test("Soroban values are plain", async () => {
  const { ScVal, ScMapEntry } = xdr;
  const number = (type: string, value: bigint) => [sdk.nativeToScVal(value, { type }), value];
  const map = (key: object) => ScVal.scvMap([new ScMapEntry({ key, val: ScVal.scvBool(true) })]);
  const pairs = [
    ...[number("i128", -(2n ** 127n)), number("u128", 2n ** 128n - 1n), number("i256", -(2n ** 200n) + 1n)],
    ...[number("u256", 2n ** 256n - 1n), number("u64", 2n ** 64n - 1n), number("i64", -1n)],
    [ScVal.scvI32(-5), -5],
    [ScVal.scvVoid(), null],
    [ScVal.scvBytes(Buffer.of(0, 255)), "00ff"],
    [ScVal.scvString("ü"), "ü"],
    [stellar.address(stellar.muxed(bob, "1")), stellar.muxed(bob, "1")],
    [map(symbol("__proto__")), JSON.parse('{"__proto__": true}')],
    [map(ScVal.scvU32(1)), [[1, true]]],
  ];
  const event = { contractId: token, topics: [ScVal.scvU32(4)], value: ScVal.scvVec(pairs.map(([value]) => value)) };
  const chain = chainOf({ source: alice, operations: [stellar.call(token, "go", [], [event])] });
  const [{ value }] = await sourceOn(chain).payloads(["onEvent", { topics: [4] }]);
  expect(value).toEqual(pairs.map(([, plain]) => plain));
});

test("a token's events read the same before and after protocol 23, and only an asset's own contract names it", () => {
  const read = movementReader(sha256(Buffer.from(PASSPHRASE)));
  const [asset, own] = [`USD:${carol}`, new Asset("USD", carol).contractId(PASSPHRASE)];
  const minted = { kind: "mint", from: undefined, to: bob, toMuxedId: undefined, amount: 5n, asset };
  expect(read(own, ["mint", carol, bob, asset], 5n)).toEqual(minted);
  expect(read(own, ["mint", bob, asset], 5n)).toEqual(minted);
  expect(read(own, ["clawback", carol, bob, asset], 5n)).toEqual(read(own, ["clawback", bob, asset], 5n));
  expect(read(own, ["transfer", alice, bob, asset], { amount: 5n, to_muxed_id: 7n })).toMatchObject({
    from: alice,
    toMuxedId: 7n,
    asset,
  });
  expect(read(token, ["transfer", alice, bob, asset], 5n)).toMatchObject({ amount: 5n, asset: undefined });
  expect(read(token, ["transfer", alice], 5n)).toBeUndefined();
  expect(read(token, ["transfer", alice, bob], 5)).toBeUndefined();
});

describe("a spec", () => {
  const bytes = stellar.factorySpec();
  const spec = readSpec(bytes, "spec", xdr);

  test("is read from Wasm and from base64, and anything else is refused", () => {
    const section = Buffer.concat([Buffer.of(14), Buffer.from("contractspecv0"), bytes]);
    const head = Buffer.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 1, 0, 0, 128 | (section.length & 127), section.length >> 7);
    expect(readSpec(Buffer.concat([head, section]), "wasm", xdr)).toEqual(spec);
    expect(readSpec(Buffer.from(`${bytes.toString("base64")}\n`), "text", xdr)).toEqual(spec);
    expect(() => readSpec(head.subarray(0, 11), "a.wasm", xdr)).toThrow("a.wasm holds no spec.");
    expect(() => readSpec(Buffer.from('{"abi": []}'), "a.json", xdr)).toThrow("a.json is not a contract's spec");
  });

  test("types events and calls, filters by name, and leaves out what does not fit it", async () => {
    const misfit = { contractId: token, topics: [symbol("created"), stellar.address(bob)], value: symbol("no") };
    const calls = [alice, bob].map((owner) => stellar.createPool(token, owner, other));
    const chain = chainOf(
      ...[...calls, stellar.call(token, "x", [], [misfit])].map((one) => ({ source: alice, operations: [one] })),
    );
    const { payloads, source, warnings } = sourceOn(chain, {
      contracts: { Factory: [token] },
      specs: { Factory: spec },
    });
    const found = await payloads(
      ["onEvent", { contract: "Factory", event: "Created", where: { owner: bob } }],
      ["onOperation", { contract: "Factory", function: "create" }],
    );
    const terms = { caps: [["day", 9n]], curve: { tag: "Stable", values: [85] }, limit: undefined, tier: "High" };
    expect(found.map(({ params }) => params)).toEqual([
      { owner: alice, terms },
      { owner: bob, terms },
      { owner: bob, pool: other, terms },
    ]);
    expect(source.status().undecodable).toBe(1);
    expect(warnings).toEqual([expect.stringContaining("Factory.Created in ledger 5 does not fit")]);
  });
});
