import type * as X from "@stellar/stellar-sdk/xdr";
import { idOf } from "../ids.js";
import type { LedgerLink, Memo, Operation, Transaction } from "../types/items.js";
import { Garbled } from "./compile.js";
import type { Network, RawTransaction } from "./ledgers.js";
import { OPERATION_TYPES, operationBody } from "./operations.js";
import { accountOf, hexOf, muxedOf, textOf } from "./parts.js";

type Inner = Pick<X.TransactionWire, "sourceAccount" | "fee" | "seqNum" | "memo" | "operations">;

function innerOf(envelope: X.TransactionEnvelopeWire): Inner {
  if (envelope.type === 2) return envelope.v1.tx;
  if (envelope.type === 5) return envelope.feeBump.tx.innerTx.v1.tx;
  return { ...envelope.v0.tx, sourceAccount: { type: 0, ed25519: envelope.v0.tx.sourceAccountEd25519 } };
}

function memoOf(memo: X.MemoWire): Memo | undefined {
  switch (memo.type) {
    case 0:
      return undefined;
    case 1:
      return { type: "text", value: textOf(memo.text) };
    case 2:
      return { type: "id", value: memo.id };
    case 3:
      return { type: "hash", value: hexOf(memo.hash) };
    case 4:
      return { type: "return", value: hexOf(memo.retHash) };
  }
}

/** A transaction's payloads. Each is made when a handler turns out to want it, and only once. */
export class TransactionView {
  readonly raw: RawTransaction;
  readonly #ledger: LedgerLink;
  readonly #network: Network;
  readonly #operations: (Operation | undefined)[] = [];
  #envelope: X.TransactionEnvelopeWire | undefined;
  #transaction: Transaction | undefined;
  #results: readonly X.OperationResultWire[] = [];

  constructor(raw: RawTransaction, ledger: LedgerLink, network: Network) {
    this.raw = raw;
    this.#ledger = ledger;
    this.#network = network;
  }

  /** The result's code follows its fee: 0 is success, and 1 a fee bump's. */
  get success(): boolean {
    return this.raw.result.readInt32BE(8) >= 0;
  }

  get operationTypes(): string[] {
    return innerOf(this.#decoded).operations.map(({ body }) => OPERATION_TYPES[body.type] ?? "unknown");
  }

  get transaction(): Transaction {
    return (this.#transaction ??= this.#readTransaction());
  }

  operation(index: number): Operation {
    return (this.#operations[index] ??= this.#readOperation(index));
  }

  /** The arguments of a call, as they are on the chain. */
  argumentsOf(index: number): readonly X.ScValWire[] {
    const body = innerOf(this.#decoded).operations[index]?.body;
    const call = body?.type === 24 ? body.invokeHostFunctionOp.hostFunction : undefined;
    return call?.type === 0 ? call.invokeContract.args : [];
  }

  get #decoded(): X.TransactionEnvelopeWire {
    return (this.#envelope ??= this.#network.codec.envelope(this.raw.envelope));
  }

  #readTransaction(): Transaction {
    const { codec } = this.#network;
    const envelope = this.#decoded;
    const inner = innerOf(envelope);
    const bump = envelope.type === 5 ? envelope.feeBump.tx : undefined;
    const { feeCharged, result: outer } = codec.result(this.raw.result);
    const pair = "innerResultPair" in outer ? outer.innerResultPair : undefined;
    const result = pair?.result.result ?? outer;
    this.#results = "results" in result ? result.results : [];
    const source = accountOf(inner.sourceAccount);
    return {
      id: idOf(this.#ledger.sequence, this.raw.index + 1),
      hash: this.raw.hash,
      innerHash: pair && hexOf(pair.transactionHash),
      index: this.raw.index,
      success: this.success,
      result: codec.transactionCode(result.code),
      source,
      sourceMuxed: muxedOf(inner.sourceAccount),
      sequence: inner.seqNum,
      feeAccount: bump === undefined ? source : accountOf(bump.feeSource),
      feeAccountMuxed: muxedOf(bump?.feeSource ?? inner.sourceAccount),
      maxFee: bump?.fee ?? BigInt(inner.fee),
      feeCharged,
      memo: memoOf(inner.memo),
      operationCount: inner.operations.length,
      ledger: this.#ledger,
    };
  }

  #readOperation(index: number): Operation {
    const { transaction } = this;
    const operation = innerOf(this.#decoded).operations[index];
    if (operation === undefined) throw new Garbled(`Transaction ${this.raw.hash} has no operation ${index}.`);
    const own = operation.sourceAccount;
    const source = own === null ? transaction.source : accountOf(own);
    const result = this.#results[index];
    const outcome = transaction.success && result?.code === 0 ? result.tr : undefined;
    return {
      id: idOf(this.#ledger.sequence, this.raw.index + 1, index + 1),
      index,
      source,
      sourceMuxed: own === null ? transaction.sourceMuxed : muxedOf(own),
      result: result && this.#network.codec.operationCode(result),
      transaction,
      ledger: this.#ledger,
      ...operationBody(operation.body, source, outcome, this.#network),
    };
  }
}
