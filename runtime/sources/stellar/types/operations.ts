import type { Asset, Muxed, Predicate, Price, Value } from "./values.js";

type Nothing = Record<never, never>;

type Receiver = { readonly to: string; readonly toMuxed: Muxed | undefined };

type Payment = Receiver & { readonly from: string; readonly asset: Asset };

type PathPayment = Payment & { readonly sourceAsset: Asset; readonly path: readonly Asset[] };

type Offer = {
  readonly selling: Asset;
  readonly buying: Asset;
  readonly amount: bigint;
  readonly price: Price;
  /** The offer that it left on the order book, if any. */
  readonly restingOfferId: bigint | undefined;
};

/** `offerId` is 0 for a new offer. */
type ManagedOffer = Offer & { readonly offerId: bigint };

/** A trustline is to an asset or to a liquidity pool. */
export type Line = { readonly asset: Asset | undefined; readonly liquidityPoolId: string | undefined };

export type Sponsored =
  | { readonly type: "account"; readonly account: string }
  | ({ readonly type: "trustline"; readonly account: string } & Line)
  | { readonly type: "offer"; readonly account: string; readonly offerId: bigint }
  | { readonly type: "data"; readonly account: string; readonly name: string }
  | { readonly type: "signer"; readonly account: string; readonly key: string }
  | { readonly type: "claimable_balance"; readonly balanceId: string }
  | { readonly type: "other" };

/** By Horizon's names. What only running an operation tells, such as the amount that a path cost, is undefined if it failed. */
export type OperationFields = {
  create_account: { readonly funder: string; readonly account: string; readonly startingBalance: bigint };
  payment: Payment & { readonly amount: bigint };
  path_payment_strict_receive: PathPayment & {
    readonly amount: bigint;
    readonly sourceMax: bigint;
    readonly sourceAmount: bigint | undefined;
  };
  path_payment_strict_send: PathPayment & {
    readonly sourceAmount: bigint;
    readonly destinationMin: bigint;
    readonly amount: bigint | undefined;
  };
  manage_sell_offer: ManagedOffer;
  /** `amount` is of the asset that it buys. */
  manage_buy_offer: ManagedOffer;
  create_passive_sell_offer: Offer;
  /** What it leaves alone is undefined. */
  set_options: {
    readonly inflationDestination: string | undefined;
    readonly setFlags: number | undefined;
    readonly clearFlags: number | undefined;
    readonly masterWeight: number | undefined;
    readonly lowThreshold: number | undefined;
    readonly medThreshold: number | undefined;
    readonly highThreshold: number | undefined;
    readonly homeDomain: string | undefined;
    readonly signer: { readonly key: string; readonly weight: number } | undefined;
  };
  change_trust: Line & { readonly trustor: string; readonly limit: bigint };
  allow_trust: {
    readonly trustor: string;
    readonly asset: Asset;
    readonly authorized: boolean;
    readonly authorizedToMaintainLiabilities: boolean;
  };
  account_merge: Receiver & { readonly from: string; readonly amount: bigint | undefined };
  inflation: Nothing;
  /** With no value, it removes the entry. */
  manage_data: { readonly name: string; readonly value: string | undefined };
  bump_sequence: { readonly bumpTo: bigint };
  create_claimable_balance: {
    readonly asset: Asset;
    readonly amount: bigint;
    readonly claimants: readonly { readonly account: string; readonly predicate: Predicate }[];
    readonly balanceId: string | undefined;
  };
  claim_claimable_balance: { readonly balanceId: string };
  begin_sponsoring_future_reserves: { readonly account: string };
  end_sponsoring_future_reserves: Nothing;
  revoke_sponsorship: { readonly entry: Sponsored };
  clawback: {
    readonly from: string;
    readonly fromMuxed: Muxed | undefined;
    readonly asset: Asset;
    readonly amount: bigint;
  };
  clawback_claimable_balance: { readonly balanceId: string };
  set_trust_line_flags: {
    readonly trustor: string;
    readonly asset: Asset;
    readonly setFlags: number;
    readonly clearFlags: number;
  };
  liquidity_pool_deposit: {
    readonly liquidityPoolId: string;
    readonly maxAmountA: bigint;
    readonly maxAmountB: bigint;
    readonly minPrice: Price;
    readonly maxPrice: Price;
  };
  liquidity_pool_withdraw: {
    readonly liquidityPoolId: string;
    readonly shares: bigint;
    readonly minAmountA: bigint;
    readonly minAmountB: bigint;
  };
  invoke_host_function: {
    readonly action: "invoke_contract" | "create_contract" | "upload_wasm";
    /** The contract that it calls or creates. */
    readonly contractId: string | undefined;
    readonly function: string | undefined;
    /** Of the function or the constructor. */
    readonly args: readonly Value[];
    readonly wasmHash: string | undefined;
  };
  extend_footprint_ttl: { readonly extendTo: number };
  restore_footprint: Nothing;
  /** One that the installed SDK can read and this release does not know. */
  unknown: { readonly typeNumber: number };
};
