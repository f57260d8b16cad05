import { parse } from "protobufjs";
import { indexStandardTypes } from "../../cli/codegen/cosmos/standard-index.js";
import { codecsOf } from "../../runtime/sources/cosmos/protobuf/codecs.js";
import { removeFolders, repositoryRoot } from "../support/folders.js";
import { contractAddress, placeOf } from "./source.fixture.js";

afterAll(removeFolders);

const ORDER = `syntax = "proto3";
package dex.v1;
import "gogoproto/gogo.proto";
import "cosmos/base/v1beta1/coin.proto";
import "dex/v1/side.proto";
message MsgOrder {
  option (cosmos.msg.v1.signer) = "owner_id";
  message Leg { sint64 price = 1; Leg next = 2; }
  uint64 owner_id = 1;
  Side side = 2;
  cosmos.base.v1beta1.Coin offer = 3 [(gogoproto.nullable) = false];
  .cosmos.base.v1beta1.Coin tip = 4;
  repeated Leg legs = 5;
  repeated fixed32 ticks = 6;
  map<uint64, Leg> by_id = 7;
  oneof limit { bool none = 8; double ratio = 9; }
  optional bytes salt = 10;
  string constructor = 11;
}
service Query { rpc Order(MsgOrder.Leg) returns (MsgOrder) { option (google.api.http).get = "/order"; } }`;
const SIDE = 'syntax = "proto3"; package dex.v1; enum Side { BUY = 0; SELL = 1; }';
const FILES = { "proto/dex/v1/order.proto": ORDER, "proto/dex/v1/side.proto": SIDE };

describe("a project's own .proto", () => {
  const codecs = () => codecsOf(placeOf({ proto: "proto/dex/v1/order.proto" }, FILES).chain);

  test("it reads and writes what protobufjs does with all the imports at hand", () => {
    const { root } = parse(ORDER);
    parse(SIDE, root);
    parse(
      'syntax = "proto3"; package cosmos.base.v1beta1; message Coin { string denom = 1; string amount = 2; }',
      root,
    );
    const whole = root.lookupType("MsgOrder");
    const common = {
      side: 1,
      offer: { denom: "uatom", amount: "5" },
      ticks: [1, 2 ** 32 - 1],
      ratio: 0,
      constructor: "Zoë",
    };
    const theirs = { ...common, ownerId: "18446744073709551615", legs: [{ price: "-9" }], byId: { 7: { price: "1" } } };
    const ours = { ...common, ownerId: 2n ** 64n - 1n, legs: [{ price: -9n }], byId: { 7: { price: 1n } } };
    const { response } = codecs().method("/dex.v1.Query/Order");
    expect(response.decode(whole.encode(whole.fromObject(theirs)).finish())).toEqual(ours);
    expect(response.decode(response.encode(ours))).toEqual(ours);
  });

  test("absent fields have their zero, or are undefined where absence means something", () => {
    const zeros = {
      ownerId: 0n,
      side: 0,
      offer: { denom: "", amount: "" },
      legs: [],
      ticks: [],
      byId: {},
      constructor: "",
    };
    expect(codecs().decode({ typeUrl: "/dex.v1.MsgOrder", value: new Uint8Array() }).value).toEqual(zeros);
  });

  test("a message nested past the limit stays raw", () => {
    const all = codecs();
    const deep = Array.from({ length: 70 }).reduce((next) => ({ next }), {});
    const value = all.get("dex.v1.MsgOrder.Leg").encode(deep);
    expect(all.decode({ typeUrl: "/dex.v1.MsgOrder.Leg", value })).toMatchObject({ isDecoded: false, raw: value });
  });
});

test.each([
  [{ chain_id: undefined }, {}, 'The Cosmos chain 1 needs a "chain_id".'],
  [{ contracts: [{ name: "Pair", address: `${contractAddress(1)}q` }] }, {}, "is not a bech32 address."],
  [{ proto: "nowhere" }, {}, 'There is no .proto file in "nowhere".'],
  [{ proto: "a.proto" }, {}, "a.proto does not exist."],
  [{ proto: "a.proto" }, { "a.proto": "message A {\n  string = 1;\n}" }, /a.proto is not valid protobuf: .*line 2/],
  [{ proto: "a.proto" }, { "a.proto": ORDER }, "a.proto: dex.v1.MsgOrder.side needs Side, which no file defines."],
  [{ proto: ["proto", "a.proto"] }, { ...FILES, "a.proto": SIDE }, "dex.v1.Side is defined in both"],
])("a config with %j is refused", (own, files, cause) => {
  expect(() => placeOf(own, files)).toThrow(cause);
});

test("every standard type and query that codegen promises is there when a handler runs", () => {
  const { types, methods } = indexStandardTypes(repositoryRoot);
  const codecs = codecsOf(placeOf().chain);
  expect([types.size > 1000, methods.size > 150]).toEqual([true, true]);
  expect([...types.keys()].filter((name) => codecs.find(name) === undefined)).toEqual([]);
  for (const path of methods.keys()) codecs.method(path);
});
