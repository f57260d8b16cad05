import type * as X from "@stellar/stellar-sdk/xdr";
import type { Ledger, LedgerLink } from "../types/items.js";
import type { Codec, RawClose } from "./codec.js";
import { Garbled, UnknownCase } from "./compile.js";
import { hexOf, sha256, word } from "./parts.js";

export type Network = { readonly codec: Codec; readonly networkId: Buffer };

/** A transaction as every service has it. Horizon has no `meta`. */
export type RawTransaction = {
  readonly hash: string;
  readonly index: number;
  readonly envelope: Buffer;
  readonly result: Buffer;
  readonly meta: Buffer | undefined;
};

/** Some of a ledger's transactions, in order. */
export type LedgerPart = { readonly link: LedgerLink; readonly transactions: readonly RawTransaction[] };

export type WholeLedger = LedgerPart & { readonly ledger: Ledger; readonly sizeBytes: number };

export function ledgerOf(header: X.LedgerHeaderWire, hash: string, transactionCount: number): Ledger {
  return {
    sequence: header.ledgerSeq,
    timestamp: Number(header.scpValue.closeTime),
    hash,
    previousHash: hexOf(header.previousLedgerHash),
    protocolVersion: header.ledgerVersion,
    transactionCount,
    baseFee: BigInt(header.baseFee),
    baseReserve: BigInt(header.baseReserve),
    totalCoins: header.totalCoins,
    feePool: header.feePool,
  };
}

export const linkTo = ({ sequence, timestamp }: LedgerLink): LedgerLink => ({ sequence, timestamp });

const TRANSACTION_ENVELOPE = word(2);

export function hashOf(envelope: Buffer, { codec, networkId }: Network): string {
  const type = envelope.readInt32BE(0);
  const end = codec.signed.get(type)?.(envelope, 4);
  if (end === undefined) throw new UnknownCase(`TransactionEnvelope has no case ${type}`);
  const signed = envelope.subarray(0, end);
  // The oldest form is hashed as the newer one, where its type, 0, stands for the type of its source's key.
  return hexOf(type === 0 ? sha256(networkId, TRANSACTION_ENVELOPE, signed) : sha256(networkId, signed));
}

function envelopesOf({ txSet }: RawClose): Buffer[] {
  if ("txs" in txSet) return txSet.txs;
  return txSet.v1TxSet.phases.flatMap((phase) =>
    phase.v === 0
      ? phase.v0Components.flatMap((component) => component.txsMaybeDiscountedFee.txs)
      : phase.parallelTxsComponent.executionStages.flat(2),
  );
}

/** Takes a `LedgerCloseMeta` apart. Throws a `Garbled` if the bytes are not a whole one. */
export function readLedger(bytes: Buffer, network: Network): WholeLedger {
  const close = network.codec.close(bytes);
  // Envelopes are not in the order in which they were applied.
  const envelopes = new Map(envelopesOf(close).map((envelope) => [hashOf(envelope, network), envelope]));
  const transactions = close.txProcessing.map(({ result, txApplyProcessing: meta }, index) => {
    const hash = hexOf(result.transactionHash);
    const envelope = envelopes.get(hash);
    if (envelope === undefined) throw new Garbled(`The ledger lacks the envelope of transaction ${hash}.`);
    return { hash, index, envelope, result: result.result, meta };
  });
  const ledger = ledgerOf(close.ledgerHeader.header, hexOf(close.ledgerHeader.hash), transactions.length);
  return { ledger, link: linkTo(ledger), transactions, sizeBytes: bytes.length };
}
