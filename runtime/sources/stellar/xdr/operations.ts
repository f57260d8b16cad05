import type * as X from "@stellar/stellar-sdk/xdr";
import type { OperationBody } from "../types/items.js";
import type { Line, Sponsored } from "../types/operations.js";
import { bytesOf } from "./codec.js";
import type { Network } from "./ledgers.js";
import * as parts from "./parts.js";
import { plainValue } from "./values.js";

const { accountOf, assetOf, balanceIdOf, hexOf, muxedOf, textOf } = parts;

/** In the order of their numbers. */
export const OPERATION_TYPES: readonly string[] =
  `create_account payment path_payment_strict_receive manage_sell_offer create_passive_sell_offer set_options
  change_trust allow_trust account_merge inflation manage_data bump_sequence manage_buy_offer path_payment_strict_send
  create_claimable_balance claim_claimable_balance begin_sponsoring_future_reserves end_sponsoring_future_reserves
  revoke_sponsorship clawback clawback_claimable_balance set_trust_line_flags liquidity_pool_deposit
  liquidity_pool_withdraw invoke_host_function extend_footprint_ttl restore_footprint`.split(/\s+/);

/** `outcome` is given only if the transaction succeeded. */
export function operationBody(
  body: X.OperationBodyWire,
  source: string,
  outcome: X.OperationResultTrWire | undefined,
  network: Network,
): OperationBody {
  switch (body.type) {
    case 0: {
      const { destination, startingBalance } = body.createAccountOp;
      return { type: "create_account", funder: source, account: accountOf(destination), startingBalance };
    }
    case 1: {
      const { destination, asset, amount } = body.paymentOp;
      const [to, toMuxed] = [accountOf(destination), muxedOf(destination)];
      return { type: "payment", from: source, to, toMuxed, asset: assetOf(asset), amount };
    }
    case 2: {
      const op = body.pathPaymentStrictReceiveOp;
      const result = outcome?.type === 2 ? outcome.pathPaymentStrictReceiveResult : undefined;
      const sourceAmount = result?.code === 0 ? amountSent(result.success) : undefined;
      const amounts = { amount: op.destAmount, sourceMax: op.sendMax, sourceAmount };
      return { type: "path_payment_strict_receive", ...pathOf(op, source), ...amounts };
    }
    case 13: {
      const op = body.pathPaymentStrictSendOp;
      const result = outcome?.type === 13 ? outcome.pathPaymentStrictSendResult : undefined;
      const amount = result?.code === 0 ? result.success.last.amount : undefined;
      const amounts = { sourceAmount: op.sendAmount, destinationMin: op.destMin, amount };
      return { type: "path_payment_strict_send", ...pathOf(op, source), ...amounts };
    }
    case 3: {
      const op = body.manageSellOfferOp;
      const offer = offerOf(op, op.amount, outcome?.type === 3 ? outcome.manageSellOfferResult : undefined);
      return { type: "manage_sell_offer", ...offer, offerId: op.offerId };
    }
    case 12: {
      const op = body.manageBuyOfferOp;
      const offer = offerOf(op, op.buyAmount, outcome?.type === 12 ? outcome.manageBuyOfferResult : undefined);
      return { type: "manage_buy_offer", ...offer, offerId: op.offerId };
    }
    case 4: {
      const op = body.createPassiveSellOfferOp;
      return { type: "create_passive_sell_offer", ...offerOf(op, op.amount, passiveResult(outcome)) };
    }
    case 5:
      return setOptions(body.setOptionsOp);
    case 6: {
      const { line, limit } = body.changeTrustOp;
      return { type: "change_trust", trustor: source, ...lineOf(line), limit };
    }
    case 7: {
      const { trustor, asset, authorize } = body.allowTrustOp;
      return {
        type: "allow_trust",
        trustor: accountOf(trustor),
        asset: `${parts.assetCodeOf(asset.type === 1 ? asset.assetCode4 : asset.assetCode12)}:${source}`,
        authorized: (authorize & 1) !== 0,
        authorizedToMaintainLiabilities: (authorize & 2) !== 0,
      };
    }
    case 8: {
      const result = outcome?.type === 8 ? outcome.accountMergeResult : undefined;
      const amount = result?.code === 0 ? result.sourceAccountBalance : undefined;
      const [to, toMuxed] = [accountOf(body.destination), muxedOf(body.destination)];
      return { type: "account_merge", from: source, to, toMuxed, amount };
    }
    case 9:
      return { type: "inflation" };
    case 10: {
      const { dataName, dataValue } = body.manageDataOp;
      return { type: "manage_data", name: textOf(dataName), value: dataValue === null ? undefined : hexOf(dataValue) };
    }
    case 11:
      return { type: "bump_sequence", bumpTo: body.bumpSequenceOp.bumpTo };
    case 14: {
      const { asset, amount, claimants } = body.createClaimableBalanceOp;
      const result = outcome?.type === 14 ? outcome.createClaimableBalanceResult : undefined;
      return {
        type: "create_claimable_balance",
        asset: assetOf(asset),
        amount,
        claimants: claimants.map(({ v0 }) => ({
          account: accountOf(v0.destination),
          predicate: parts.predicateOf(v0.predicate),
        })),
        balanceId: result?.code === 0 ? balanceIdOf(result.balanceId) : undefined,
      };
    }
    case 15:
      return { type: "claim_claimable_balance", balanceId: balanceIdOf(body.claimClaimableBalanceOp.balanceId) };
    case 16: {
      const account = accountOf(body.beginSponsoringFutureReservesOp.sponsoredId);
      return { type: "begin_sponsoring_future_reserves", account };
    }
    case 17:
      return { type: "end_sponsoring_future_reserves" };
    case 18:
      return { type: "revoke_sponsorship", entry: sponsoredOf(body.revokeSponsorshipOp) };
    case 19: {
      const { from, asset, amount } = body.clawbackOp;
      return { type: "clawback", from: accountOf(from), fromMuxed: muxedOf(from), asset: assetOf(asset), amount };
    }
    case 20:
      return { type: "clawback_claimable_balance", balanceId: balanceIdOf(body.clawbackClaimableBalanceOp.balanceId) };
    case 21: {
      const { trustor, asset, ...flags } = body.setTrustLineFlagsOp;
      return { type: "set_trust_line_flags", trustor: accountOf(trustor), asset: assetOf(asset), ...flags };
    }
    case 22: {
      const op = body.liquidityPoolDepositOp;
      return { type: "liquidity_pool_deposit", ...op, liquidityPoolId: hexOf(op.liquidityPoolId) };
    }
    case 23: {
      const { liquidityPoolId, amount: shares, ...least } = body.liquidityPoolWithdrawOp;
      return { type: "liquidity_pool_withdraw", liquidityPoolId: hexOf(liquidityPoolId), shares, ...least };
    }
    case 24:
      return hostFunction(body.invokeHostFunctionOp.hostFunction, network);
    case 25:
      return { type: "extend_footprint_ttl", extendTo: body.extendFootprintTtlOp.extendTo };
    case 26:
      return { type: "restore_footprint" };
    default:
      return { type: "unknown", typeNumber: Reflect.get(body, "type") };
  }
}

type Fields<Type extends OperationBody["type"], Less extends string> = Omit<OperationBody<Type>, "type" | Less>;

function pathOf(
  op: X.PathPaymentStrictSendOpWire | X.PathPaymentStrictReceiveOpWire,
  from: string,
): Fields<"path_payment_strict_send", "amount" | "sourceAmount" | "destinationMin"> {
  const [to, toMuxed] = [accountOf(op.destination), muxedOf(op.destination)];
  const path = op.path.map(assetOf);
  return { from, to, toMuxed, asset: assetOf(op.destAsset), sourceAsset: assetOf(op.sendAsset), path };
}

/** What the offers of the path's first step bought. A later step may buy the same asset again. */
function amountSent({ offers, last }: X.PathPaymentStrictReceiveResultSuccessWire): bigint {
  const trades = offers.map((atom) =>
    atom.type === 0 ? atom.v0 : atom.type === 1 ? atom.orderBook : atom.liquidityPool,
  );
  const assets = trades.map(({ assetBought }) => assetOf(assetBought));
  const end = assets.findIndex((asset) => asset !== assets[0]);
  const firstStep = trades.slice(0, end < 0 ? undefined : end);
  return trades.length === 0 ? last.amount : firstStep.reduce((sum, { amountBought }) => sum + amountBought, 0n);
}

/** Nodes give a passive offer the result of an ordinary one. */
function passiveResult(outcome: X.OperationResultTrWire | undefined): X.ManageSellOfferResultWire | undefined {
  if (outcome?.type === 3) return outcome.manageSellOfferResult;
  return outcome?.type === 4 ? outcome.createPassiveSellOfferResult : undefined;
}

function offerOf(
  { selling, buying, price }: Omit<X.CreatePassiveSellOfferOpWire, "amount">,
  amount: bigint,
  result: X.ManageSellOfferResultWire | X.ManageBuyOfferResultWire | undefined,
): Fields<"create_passive_sell_offer", never> {
  const left = result?.code === 0 ? result.success.offer : undefined;
  const restingOfferId = left === undefined || left.effect === 2 ? undefined : left.offer.offerId;
  return { selling: assetOf(selling), buying: assetOf(buying), amount, price, restingOfferId };
}

function setOptions(op: X.SetOptionsOpWire): OperationBody {
  return {
    type: "set_options",
    inflationDestination: op.inflationDest === null ? undefined : accountOf(op.inflationDest),
    setFlags: op.setFlags ?? undefined,
    clearFlags: op.clearFlags ?? undefined,
    masterWeight: op.masterWeight ?? undefined,
    lowThreshold: op.lowThreshold ?? undefined,
    medThreshold: op.medThreshold ?? undefined,
    highThreshold: op.highThreshold ?? undefined,
    homeDomain: op.homeDomain === null ? undefined : textOf(op.homeDomain),
    signer: op.signer === null ? undefined : { key: parts.signerOf(op.signer.key), weight: op.signer.weight },
  };
}

function lineOf(line: X.ChangeTrustAssetWire | X.TrustLineAssetWire): Line {
  if (line.type !== 3) return { asset: assetOf(line), liquidityPoolId: undefined };
  const pool = "liquidityPoolId" in line ? line.liquidityPoolId : parts.sha256(bytesOf(line.liquidityPool));
  return { asset: undefined, liquidityPoolId: hexOf(pool) };
}

function sponsoredOf(op: X.RevokeSponsorshipOpWire): Sponsored {
  if (op.type === 1) {
    return { type: "signer", account: accountOf(op.signer.accountId), key: parts.signerOf(op.signer.signerKey) };
  }
  const key = op.ledgerKey;
  switch (key.type) {
    case 0:
      return { type: "account", account: accountOf(key.account.accountId) };
    case 1:
      return {
        type: "trustline",
        account: accountOf(key.trustLine.accountId),
        ...lineOf(key.trustLine.asset),
      };
    case 2:
      return { type: "offer", account: accountOf(key.offer.sellerId), offerId: key.offer.offerId };
    case 3:
      return { type: "data", account: accountOf(key.data.accountId), name: textOf(key.data.dataName) };
    case 4:
      return { type: "claimable_balance", balanceId: balanceIdOf(key.claimableBalance.balanceId) };
    default:
      return { type: "other" };
  }
}

function hostFunction(call: X.HostFunctionWire, { networkId }: Network): OperationBody {
  const type = "invoke_host_function";
  const blank = { contractId: undefined, function: undefined, args: [], wasmHash: undefined };
  switch (call.type) {
    case 0: {
      const { contractAddress, functionName, args } = call.invokeContract;
      const called = { contractId: parts.addressOf(contractAddress), function: textOf(functionName) };
      return { type, action: "invoke_contract", ...blank, ...called, args: args.map(plainValue) };
    }
    case 1:
    case 3: {
      const { contractIdPreimage, executable } = call.type === 1 ? call.createContract : call.createContractV2;
      return {
        type,
        action: "create_contract",
        ...blank,
        contractId: parts.contractIdOf(networkId, bytesOf(contractIdPreimage)),
        args: call.type === 1 ? [] : call.createContractV2.constructorArgs.map(plainValue),
        wasmHash: executable.type === 0 ? hexOf(executable.wasmHash) : undefined,
      };
    }
    case 2:
      return { type, action: "upload_wasm", ...blank, wasmHash: hexOf(parts.sha256(call.wasm)) };
    default:
      return { type: "unknown", typeNumber: 24 };
  }
}
