import { malformed } from "../rpc/failure.js";
import { isJsonObject, type JsonObject } from "../rpc/json.js";
import { decodeStrkey } from "./strkey.js";
import type { AssetAmount, EffectFields, LiquidityPool, Sponsorships, Trade } from "./types/effects.js";
import type { EffectBody, EffectHead } from "./types/items.js";
import type { Line } from "./types/operations.js";
import type { Asset, Muxed, Predicate } from "./types/values.js";

type Readers<Fields> = { readonly [Type in keyof Fields]: (record: JsonObject) => Fields[Type] };

function field<T>(record: JsonObject, key: string, is: (value: unknown) => value is T): T {
  const value = record[key];
  if (is(value)) return value;
  throw malformed(`effect, with a wrong "${key}"`);
}

const isText = (value: unknown): value is string => typeof value === "string";
const isCount = (value: unknown): value is number => Number.isSafeInteger(value);
const isWhole = (value: unknown): value is string | number =>
  isCount(value) || (isText(value) && /^-?\d+$/.test(value));
const isDecimal = (value: unknown): value is string => isText(value) && /^\d+(\.\d{1,7})?$/.test(value);
const isList = (value: unknown): value is JsonObject[] => Array.isArray(value) && value.every(isJsonObject);

const text = (record: JsonObject, key: string): string => field(record, key, isText);
const count = (record: JsonObject, key: string): number => field(record, key, isCount);
const whole = (record: JsonObject, key: string): bigint => BigInt(field(record, key, isWhole));

function stroops(record: JsonObject, key: string): bigint {
  const [units, fraction = ""] = field(record, key, isDecimal).split(".");
  return BigInt(units + fraction.padEnd(7, "0"));
}

/** Horizon's spellings of some flags differ between versions. */
function flag(record: JsonObject, ...keys: string[]): boolean | undefined {
  return keys.map((key) => record[key]).find((value) => typeof value === "boolean");
}

/** The id is taken from the address, since some servers give it as a number that is too large for JSON. */
function muxed(address: unknown): Muxed | undefined {
  if (!isText(address)) return undefined;
  const payload = decodeStrkey(address, "M");
  if (payload === undefined) throw malformed("muxed account");
  return { address, id: payload.readBigUInt64BE(32) };
}

function asset(record: JsonObject, prefix = ""): Asset {
  if (isText(record.asset)) return record.asset;
  if (record[`${prefix}asset_type`] === "native") return "native";
  // An authorization names no issuer, which is the effect's own account.
  const issuer =
    record[`${prefix}asset_issuer`] === undefined && "trustor" in record ? "account" : `${prefix}asset_issuer`;
  return `${text(record, `${prefix}asset_code`)}:${text(record, issuer)}`;
}

function sum(record: JsonObject, prefix = ""): AssetAmount {
  return { asset: asset(record, prefix), amount: stroops(record, `${prefix}amount`) };
}

const sums = (record: JsonObject, key: string): AssetAmount[] => field(record, key, isList).map((one) => sum(one));

function line(record: JsonObject): Line {
  const id = record.liquidity_pool_id;
  return isText(id) ? { asset: undefined, liquidityPoolId: id } : { asset: asset(record), liquidityPoolId: undefined };
}

function pool(record: JsonObject): { liquidityPool: LiquidityPool } {
  const given = field(record, "liquidity_pool", isJsonObject);
  const totals = { totalTrustlines: whole(given, "total_trustlines"), totalShares: stroops(given, "total_shares") };
  const reserves = sums(given, "reserves");
  return { liquidityPool: { id: text(given, "id"), feeBp: count(given, "fee_bp"), ...totals, reserves } };
}

function predicate(given: JsonObject): Predicate {
  if ("and" in given) return { type: "and", of: field(given, "and", isList).map(predicate) };
  if ("or" in given) return { type: "or", of: field(given, "or", isList).map(predicate) };
  if ("not" in given) return { type: "not", of: [predicate(field(given, "not", isJsonObject))] };
  if ("rel_before" in given) return { type: "within", seconds: whole(given, "rel_before") };
  if ("abs_before" in given) return { type: "before", seconds: whole(given, "abs_before_epoch") };
  return { type: "unconditional" };
}

function trade(record: JsonObject): Trade {
  const seller = { seller: text(record, "seller"), sellerMuxed: muxed(record.seller_muxed) };
  return { ...seller, offerId: whole(record, "offer_id"), sold: sum(record, "sold_"), bought: sum(record, "bought_") };
}

function sponsorships<Name extends string, Entry extends object>(
  name: Name,
  entry: (record: JsonObject) => Entry,
): Readers<Sponsorships<Name, Entry>> {
  const former = (record: JsonObject): object => ({ ...entry(record), formerSponsor: text(record, "former_sponsor") });
  const readers: Record<string, (record: JsonObject) => object> = {
    [`${name}_sponsorship_created`]: (record) => ({ ...entry(record), sponsor: text(record, "sponsor") }),
    [`${name}_sponsorship_updated`]: (record) => ({ ...former(record), newSponsor: text(record, "new_sponsor") }),
    [`${name}_sponsorship_removed`]: former,
  };
  // The compiler widens a computed key to any text.
  return readers as Readers<Sponsorships<Name, Entry>>;
}

type Read<Type extends keyof EffectFields> = Readers<EffectFields>[Type];

const balance: Read<"claimable_balance_clawed_back"> = (r) => ({ balanceId: text(r, "balance_id") });
const signer: Read<"signer_created"> = (r) => ({ key: text(r, "public_key"), weight: count(r, "weight") });
const trustline: Read<"trustline_created"> = (r) => ({ ...line(r), limit: stroops(r, "limit") });
const authorization: Read<"trustline_authorized"> = (r) => ({ trustor: text(r, "trustor"), asset: asset(r) });
const offer: Read<"offer_created"> = (r) => ("seller" in r ? trade(r) : {});
const ofContract: Read<"contract_credited"> = (r) => ({ ...sum(r), contractId: text(r, "contract") });
const data: Read<"data_created"> = (r) => ({
  name: text(r, "name"),
  value: Buffer.from(text(r, "value"), "base64").toString("hex"),
});

const READERS: Readers<EffectFields> = {
  ...sponsorships("account", () => ({})),
  ...sponsorships("trustline", line),
  ...sponsorships("data", (r) => ({ name: text(r, "data_name") })),
  ...sponsorships("claimable_balance", balance),
  ...sponsorships("signer", (r) => ({ key: text(r, "signer") })),
  account_created: (r) => ({ startingBalance: stroops(r, "starting_balance") }),
  account_removed: () => ({}),
  account_credited: sum,
  account_debited: sum,
  account_thresholds_updated: (r) => ({
    lowThreshold: count(r, "low_threshold"),
    medThreshold: count(r, "med_threshold"),
    highThreshold: count(r, "high_threshold"),
  }),
  account_home_domain_updated: (r) => ({ homeDomain: text(r, "home_domain") }),
  account_flags_updated: (r) => ({
    authRequired: flag(r, "auth_required_flag"),
    authRevocable: flag(r, "auth_revocable_flag", "auth_revokable_flag"),
  }),
  account_inflation_destination_updated: () => ({}),
  signer_created: signer,
  signer_updated: signer,
  signer_removed: signer,
  trustline_created: trustline,
  trustline_updated: trustline,
  trustline_removed: trustline,
  trustline_authorized: authorization,
  trustline_authorized_to_maintain_liabilities: authorization,
  trustline_deauthorized: authorization,
  trustline_flags_updated: (r) => ({
    ...authorization(r),
    authorized: flag(r, "authorized_flag"),
    authorizedToMaintainLiabilities: flag(
      r,
      ...["liabilites_flag", "liabilites", "liabilities"].map((end) => `authorized_to_maintain_${end}`),
    ),
    clawbackEnabled: flag(r, "clawback_enabled_flag"),
  }),
  trade,
  offer_created: offer,
  offer_updated: offer,
  offer_removed: offer,
  data_created: data,
  data_updated: data,
  data_removed: (r) => ({ name: text(r, "name") }),
  sequence_bumped: (r) => ({ newSequence: whole(r, "new_seq") }),
  claimable_balance_created: (r) => ({ ...balance(r), ...sum(r) }),
  claimable_balance_claimed: (r) => ({ ...balance(r), ...sum(r) }),
  claimable_balance_claimant_created: (r) => ({
    ...balance(r),
    ...sum(r),
    predicate: predicate(field(r, "predicate", isJsonObject)),
  }),
  claimable_balance_clawed_back: balance,
  liquidity_pool_created: pool,
  liquidity_pool_removed: (r) => ({ liquidityPoolId: text(r, "liquidity_pool_id") }),
  liquidity_pool_deposited: (r) => ({
    ...pool(r),
    reserves: sums(r, "reserves_deposited"),
    shares: stroops(r, "shares_received"),
  }),
  liquidity_pool_withdrew: (r) => ({
    ...pool(r),
    reserves: sums(r, "reserves_received"),
    shares: stroops(r, "shares_redeemed"),
  }),
  liquidity_pool_revoked: (r) => ({
    ...pool(r),
    reserves: field(r, "reserves_revoked", isList).map((one) => ({
      ...sum(one),
      balanceId: text(one, "claimable_balance_id"),
    })),
    shares: stroops(r, "shares_revoked"),
  }),
  liquidity_pool_trade: (r) => ({
    ...pool(r),
    sold: sum(field(r, "sold", isJsonObject)),
    bought: sum(field(r, "bought", isJsonObject)),
  }),
  contract_credited: ofContract,
  contract_debited: ofContract,
  unknown: ({ _links, ...details }) => ({ name: text(details, "type"), details }),
};

export const EFFECT_TYPES: readonly string[] = Object.keys(READERS);

const isKnown = (type: unknown): type is keyof EffectFields => isText(type) && Object.hasOwn(READERS, type);

export const effectTypeOf = ({ type }: JsonObject): keyof EffectFields => (isKnown(type) ? type : "unknown");

/** One of Horizon's records. Throws an `RpcFailure` if it lacks a field of its type. */
export function readEffect(record: JsonObject, id: string): EffectHead & EffectBody {
  const type = effectTypeOf(record);
  const head = { id, account: text(record, "account"), accountMuxed: muxed(record.account_muxed) };
  // The fields are those of this very type, which the compiler cannot follow through the table.
  return { ...head, type, ...READERS[type](record) } as EffectHead & EffectBody;
}
