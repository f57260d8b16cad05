import type { Line } from "./operations.js";
import type { Asset, Muxed, Predicate } from "./values.js";

type Nothing = Record<never, never>;

export type AssetAmount = { readonly asset: Asset; readonly amount: bigint };

export type LiquidityPool = {
  readonly id: string;
  readonly feeBp: number;
  readonly totalTrustlines: bigint;
  readonly totalShares: bigint;
  readonly reserves: readonly AssetAmount[];
};

type InPool = { readonly liquidityPool: LiquidityPool };
type Balance = { readonly balanceId: string };
type Signer = { readonly key: string; readonly weight: number };
type Trustline = Line & { readonly limit: bigint };
type Authorization = { readonly trustor: string; readonly asset: Asset };
type Data = { readonly name: string; readonly value: string };

export type Trade = {
  readonly seller: string;
  readonly sellerMuxed: Muxed | undefined;
  readonly offerId: bigint;
  readonly sold: AssetAmount;
  readonly bought: AssetAmount;
};

export type Sponsorships<Name extends string, Entry> = {
  [Type in `${Name}_sponsorship_created`]: Entry & { readonly sponsor: string };
} & {
  [Type in `${Name}_sponsorship_updated`]: Entry & { readonly formerSponsor: string; readonly newSponsor: string };
} & { [Type in `${Name}_sponsorship_removed`]: Entry & { readonly formerSponsor: string } };

/** By Horizon's names. A flag that did not change is undefined. */
export type EffectFields = Sponsorships<"account", Nothing> &
  Sponsorships<"trustline", Line> &
  Sponsorships<"data", { readonly name: string }> &
  Sponsorships<"claimable_balance", Balance> &
  Sponsorships<"signer", { readonly key: string }> & {
    account_created: { readonly startingBalance: bigint };
    account_removed: Nothing;
    account_credited: AssetAmount;
    account_debited: AssetAmount;
    account_thresholds_updated: {
      readonly lowThreshold: number;
      readonly medThreshold: number;
      readonly highThreshold: number;
    };
    account_home_domain_updated: { readonly homeDomain: string };
    account_flags_updated: { readonly authRequired: boolean | undefined; readonly authRevocable: boolean | undefined };
    account_inflation_destination_updated: Nothing;
    signer_created: Signer;
    signer_updated: Signer;
    signer_removed: Signer;
    trustline_created: Trustline;
    trustline_updated: Trustline;
    trustline_removed: Trustline;
    trustline_authorized: Authorization;
    trustline_authorized_to_maintain_liabilities: Authorization;
    trustline_deauthorized: Authorization;
    trustline_flags_updated: Authorization & {
      readonly authorized: boolean | undefined;
      readonly authorizedToMaintainLiabilities: boolean | undefined;
      readonly clawbackEnabled: boolean | undefined;
    };
    trade: Trade;
    offer_created: Partial<Trade>;
    offer_updated: Partial<Trade>;
    offer_removed: Partial<Trade>;
    data_created: Data;
    data_updated: Data;
    data_removed: { readonly name: string };
    sequence_bumped: { readonly newSequence: bigint };
    claimable_balance_created: Balance & AssetAmount;
    claimable_balance_claimant_created: Balance & AssetAmount & { readonly predicate: Predicate };
    claimable_balance_claimed: Balance & AssetAmount;
    claimable_balance_clawed_back: Balance;
    liquidity_pool_created: InPool;
    liquidity_pool_removed: { readonly liquidityPoolId: string };
    liquidity_pool_deposited: InPool & { readonly reserves: readonly AssetAmount[]; readonly shares: bigint };
    liquidity_pool_withdrew: InPool & { readonly reserves: readonly AssetAmount[]; readonly shares: bigint };
    liquidity_pool_revoked: InPool & { readonly reserves: readonly (AssetAmount & Balance)[]; readonly shares: bigint };
    liquidity_pool_trade: InPool & { readonly sold: AssetAmount; readonly bought: AssetAmount };
    contract_credited: AssetAmount & { readonly contractId: string };
    contract_debited: AssetAmount & { readonly contractId: string };
    /** One that this release does not know, as Horizon gave it. */
    unknown: { readonly name: string; readonly details: Readonly<Record<string, unknown>> };
  };
