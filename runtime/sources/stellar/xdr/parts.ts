import { hash } from "node:crypto";
import type * as X from "@stellar/stellar-sdk/xdr";
import { encodeStrkey } from "../strkey.js";
import type { Asset, Muxed, Predicate } from "../types/values.js";

const view = (bytes: Uint8Array): Buffer => (Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes));

export const hexOf = (bytes: Uint8Array): string => view(bytes).toString("hex");

/** The chain does not check that text is UTF-8. What is not becomes U+FFFD. */
export const textOf = ({ bytes }: { readonly bytes: Uint8Array }): string => view(bytes).toString();

export const sha256 = (...parts: Uint8Array[]): Buffer => hash("sha256", Buffer.concat(parts), "buffer");

export const word = (value: number): Buffer => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);

export function accountOf(account: X.PublicKeyWire | X.MuxedAccountWire): string {
  return encodeStrkey("G", account.type === 0 ? account.ed25519 : account.med25519.ed25519);
}

export function muxedAddress({ id, ed25519 }: X.MuxedAccountMed25519Wire): string {
  const payload = Buffer.concat([ed25519], 40);
  payload.writeBigUInt64BE(id, 32);
  return encodeStrkey("M", payload);
}

export function muxedOf(account: X.MuxedAccountWire): Muxed | undefined {
  return account.type === 0 ? undefined : { address: muxedAddress(account.med25519), id: account.med25519.id };
}

export function addressOf(address: X.ScAddressWire): string {
  switch (address.type) {
    case 0:
      return accountOf(address.accountId);
    case 1:
      return encodeStrkey("C", address.contractId);
    case 2:
      return muxedAddress(address.muxedAccount);
    case 3:
      return encodeStrkey("B", Buffer.concat([Buffer.of(0), address.claimableBalanceId.v0]));
    case 4:
      return encodeStrkey("L", address.liquidityPoolId);
  }
}

export function signerOf(key: X.SignerKeyWire): string {
  switch (key.type) {
    case 0:
      return encodeStrkey("G", key.ed25519);
    case 1:
      return encodeStrkey("T", key.preAuthTx);
    case 2:
      return encodeStrkey("X", key.hashX);
    case 3: {
      const { ed25519, payload } = key.ed25519SignedPayload;
      const length = 36 + Math.ceil(payload.length / 4) * 4;
      return encodeStrkey("P", Buffer.concat([ed25519, word(payload.length), payload], length));
    }
  }
}

export function assetCodeOf(code: Uint8Array): string {
  let end = code.length;
  while (code[end - 1] === 0) end--;
  return view(code).toString("utf8", 0, end);
}

export function assetOf(asset: X.AssetWire): Asset {
  if (asset.type === 0) return "native";
  const { assetCode, issuer } = asset.type === 1 ? asset.alphaNum4 : asset.alphaNum12;
  return `${assetCodeOf(assetCode)}:${accountOf(issuer)}`;
}

/** As Horizon writes it: the hex of its XDR. */
export const balanceIdOf = ({ v0 }: X.ClaimableBalanceIdWire): string => `00000000${hexOf(v0)}`;

export function predicateOf(predicate: X.ClaimPredicateWire): Predicate {
  switch (predicate.type) {
    case 0:
      return { type: "unconditional" };
    case 1:
      return { type: "and", of: predicate.andPredicates.map(predicateOf) };
    case 2:
      return { type: "or", of: predicate.orPredicates.map(predicateOf) };
    case 3:
      return { type: "not", of: predicate.notPredicate === null ? [] : [predicateOf(predicate.notPredicate)] };
    case 4:
      return { type: "before", seconds: predicate.absBefore };
    case 5:
      return { type: "within", seconds: predicate.relBefore };
  }
}

const CONTRACT_ID_ENVELOPE = word(8);

/** `preimage` is the XDR of what the contract is made from. */
export function contractIdOf(networkId: Buffer, preimage: Uint8Array): string {
  return encodeStrkey("C", sha256(CONTRACT_ID_ENVELOPE, networkId, preimage));
}
