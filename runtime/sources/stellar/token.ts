import { decodeStrkey } from "./strkey.js";
import type { TokenMovement } from "./types/items.js";
import type { Asset, Value } from "./types/values.js";
import { contractIdOf, word } from "./xdr/parts.js";

const ADDRESS = /^[GCMBL][A-Z2-7]{55,68}$/;
const MAX_REMEMBERED = 10_000;

export type ReadMovement = (contractId: string, topics: readonly Value[], value: Value) => TokenMovement | undefined;

const isAddress = (topic: Value | undefined): topic is string => typeof topic === "string" && ADDRESS.test(topic);

/** The address of the contract that the network has built in for an asset. */
export function assetContract(asset: Asset, networkId: Buffer): string | undefined {
  const fromAsset = word(1);
  if (asset === "native") return contractIdOf(networkId, Buffer.concat([fromAsset, word(0)]));
  const [, code, issuer = ""] = /^([a-zA-Z\d]{1,12}):(\w{56})$/.exec(asset) ?? [];
  const key = decodeStrkey(issuer, "G");
  if (code === undefined || key === undefined) return undefined;
  const [type, length] = code.length <= 4 ? [1, 4] : [2, 12];
  const paddedCode = Buffer.concat([Buffer.from(code)], length);
  return contractIdOf(networkId, Buffer.concat([fromAsset, word(type), paddedCode, word(0), key]));
}

/** Reads the events of SEP-41 and CAP-67. Undefined for an event of any other shape. */
export function movementReader(networkId: Buffer): ReadMovement {
  const contracts = new Map<Asset, string | undefined>();

  function isOwn(asset: Value | undefined, contractId: string): asset is Asset {
    if (typeof asset !== "string" || asset.length > 69) return false;
    if (contracts.size === MAX_REMEMBERED) contracts.clear();
    if (!contracts.has(asset)) contracts.set(asset, assetContract(asset, networkId));
    return contracts.get(asset) === contractId;
  }

  return (contractId, topics, value) => {
    const [kind, first, second] = topics;
    if (kind !== "transfer" && kind !== "mint" && kind !== "burn" && kind !== "clawback" && kind !== "fee") return;
    const data: object = typeof value === "object" && value !== null ? value : { amount: value };
    const amount = "amount" in data ? data.amount : undefined;
    if (typeof amount !== "bigint" || !isAddress(first)) return;
    // Before protocol 23, a mint and a clawback named the admin first.
    const holder = isAddress(second) ? second : first;
    if (kind === "transfer" && !isAddress(second)) return;
    const muxedId = "to_muxed_id" in data ? data.to_muxed_id : undefined;
    const named = kind === "fee" ? "native" : isAddress(second) ? topics[3] : second;
    return {
      kind,
      from: kind === "mint" ? undefined : kind === "clawback" ? holder : first,
      to: kind === "transfer" || kind === "mint" ? holder : undefined,
      toMuxedId: typeof muxedId === "bigint" || typeof muxedId === "string" ? muxedId : undefined,
      amount,
      asset: isOwn(named, contractId) ? named : undefined,
    };
  };
}
