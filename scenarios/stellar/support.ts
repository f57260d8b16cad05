import Module from "node:module";
import { join } from "node:path";
import type * as Sdk from "@stellar/stellar-sdk";
import { repositoryRoot } from "../support/folders.js";

/** The SDK requires an ES module, which Node's own loader can do and Jest's `require` cannot. */
const load = (file: string) => Reflect.get(Module, "_load")(file);
const demo = (name: string) => load(join(repositoryRoot, "templates/stellar/demo", `${name}.cjs`));

export const sdk: typeof Sdk = load(require.resolve("@stellar/stellar-sdk"));
export const { createChain, account, contract, payment, call, transfer, symbol, address, i128 } =
  demo("synthetic-ledgers");
export const { createRpc } = demo("stand-in-rpc");
export const { createHorizon } = demo("stand-in-horizon");
export const { startStandIns } = demo("stand-ins");

/** For the SDK's encoder, which does not take the objects of Jest's sandbox for plain ones. */
export function wire(value) {
  if (Array.isArray(value)) return value.map(wire);
  if (value?.constructor !== Object) return value;
  return Object.assign(Object.create(null), ...Object.entries(value).map(([key, part]) => ({ [key]: wire(part) })));
}

export const PASSPHRASE = sdk.Networks.TESTNET;
export const [alice, bob, carol, token, other] = [...["alice", "bob", "carol"].map(account), contract(1), contract(2)];

export const muxed = (base: string, id: string) => new sdk.MuxedAccount(new sdk.Account(base, "0"), id).accountId();

/** Ledgers from 100 on, a third of them empty, with payments, transfers of two tokens, fee bumps and failures. */
export function busyChain(length: number, options = {}) {
  const chain = createChain({ passphrase: PASSPHRASE, first: 100, ...options });
  const people = [alice, bob, carol];
  for (let n = 0, turn = 0; n < length; n++) {
    const transactions = Array.from({ length: (n % 3) * 2 }, () => {
      const [from, to] = [people[++turn % 3], people[(turn >> 1) % 3]];
      const amount = BigInt(turn);
      const operations =
        turn % 3 === 0
          ? [transfer(turn % 2 ? token : other, from, to, amount)]
          : [payment(from, to, amount), payment(to, from, 1n)];
      return { source: from, operations, failed: turn % 7 === 0, feeAccount: turn % 5 === 0 ? carol : undefined };
    });
    chain.close(transactions);
  }
  return chain;
}

/** The entries of a pool factory's spec, as the bytes that its Wasm would hold. */
export function factorySpec(): Buffer {
  const { ScSpecEntry, XdrString } = sdk.xdr;
  const named = (name: string) => ({ doc: new XdrString(""), lib: new XdrString(""), name: new XdrString(name) });
  const field = (name: string, type: object, location = 0) => ({ ...named(name), type, location });
  const udt = (name: string) => ({ type: 2000, udt: { name: new XdrString(name) } });
  const [U32, I128, SYMBOL, ADDRESS] = [4, 11, 17, 19].map((type) => ({ type }));
  const event = (name: string, prefix: string, dataFormat: number, params: object[]) => ({
    kind: 5,
    eventV0: { ...named(name), prefixTopics: [new XdrString(prefix)], params, dataFormat },
  });
  const entries = [
    {
      kind: 3,
      udtEnumV0: {
        ...named("Tier"),
        cases: [
          { ...named("Low"), value: 1 },
          { ...named("High"), value: 5 },
        ],
      },
    },
    {
      kind: 2,
      udtUnionV0: {
        ...named("Curve"),
        cases: [
          { kind: 0, voidCase: named("Flat") },
          { kind: 1, tupleCase: { ...named("Stable"), type: [U32] } },
        ],
      },
    },
    {
      kind: 1,
      udtStructV0: {
        ...named("Terms"),
        fields: [
          field("caps", { type: 1004, map: { keyType: SYMBOL, valueType: I128 } }),
          field("curve", udt("Curve")),
          field("limit", { type: 1000, option: { valueType: I128 } }),
          field("tier", udt("Tier")),
        ],
      },
    },
    event("Created", "created", 2, [field("owner", ADDRESS, 1), field("pool", ADDRESS), field("terms", udt("Terms"))]),
    event("Paused", "paused", 0, [field("until", U32)]),
    {
      kind: 0,
      functionV0: { ...named("create"), inputs: [field("owner", ADDRESS), field("terms", udt("Terms"))], outputs: [] },
    },
  ];
  return Buffer.concat(entries.map((entry) => ScSpecEntry.schema.encode(wire(entry))));
}

/** A call of the factory that announces a pool. */
export function createPool(factory: string, owner: string, pool: string) {
  const { ScVal, ScMapEntry } = sdk.xdr;
  const map = (fields: object) =>
    ScVal.scvMap(Object.entries(fields).map(([key, val]) => new ScMapEntry({ key: symbol(key), val })));
  const curve = ScVal.scvVec([symbol("Stable"), ScVal.scvU32(85)]);
  const terms = map({ caps: map({ day: i128(9n) }), curve, limit: ScVal.scvVoid(), tier: ScVal.scvU32(5) });
  const created = {
    contractId: factory,
    topics: [symbol("created"), address(owner)],
    value: map({ pool: address(pool), terms }),
  };
  return call(factory, "create", [address(owner), terms], [created]);
}
