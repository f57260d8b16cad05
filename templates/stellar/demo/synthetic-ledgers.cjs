// Synthetic ledgers: real XDR, built with the SDK, of transactions that nobody signed and no node ran.
const { createHash } = require("node:crypto");
const sdk = require("@stellar/stellar-sdk");

const { xdr, StrKey } = sdk;
const FEE = 100n;
const FIRST_CLOSE_TIME = 1_750_000_000;
const NONE = { v: 0 };

const sha256 = (data) => createHash("sha256").update(data).digest();
const encode = (type, value) => Buffer.from(type.schema.encode(value));

/** Addresses that follow from a name. */
const account = (name) => StrKey.encodeEd25519PublicKey(sha256(`account ${name}`));
const contract = (name) => StrKey.encodeContract(sha256(`contract ${name}`));

const symbol = (text) => xdr.ScVal.scvSymbol(text);
const address = (text) => sdk.Address.fromString(text).toScVal();
const i128 = (amount) => sdk.nativeToScVal(amount, { type: "i128" });
const decimal = (stroops) => `${stroops / 10_000_000n}.${String(stroops % 10_000_000n).padStart(7, "0")}`;
const baseOf = (text) => (text.startsWith("M") ? sdk.extractBaseAddress(text) : text);

/** A payment of lumens, with the effects that Horizon would give it. */
function payment(from, to, stroops) {
  const moved = { asset_type: "native", amount: decimal(stroops) };
  const holder = (text) => ({ account: baseOf(text), ...(text.startsWith("M") && { account_muxed: text }) });
  return {
    operation: sdk.Operation.payment({
      source: from,
      destination: to,
      asset: sdk.Asset.native(),
      amount: moved.amount,
    }),
    result: { type: 1, paymentResult: { code: 0 } },
    failure: { type: 1, paymentResult: { code: -2 } },
    effects: [
      { type: "account_credited", ...holder(to), ...moved },
      { type: "account_debited", ...holder(from), ...moved },
    ],
  };
}

/** A call of a contract. Each event is `{ contractId, topics, value }`. */
function call(contractId, name, args, events) {
  return {
    operation: sdk.Operation.invokeContractFunction({ contract: contractId, function: name, args }),
    result: { type: 24, invokeHostFunctionResult: { code: 0, success: sha256(name) } },
    failure: { type: 24, invokeHostFunctionResult: { code: -2 } },
    events,
  };
}

function transfer(contractId, from, to, amount) {
  const topics = [symbol("transfer"), address(from), address(to)];
  return call(
    contractId,
    "transfer",
    [...topics.slice(1), i128(amount)],
    [{ contractId, topics, value: i128(amount) }],
  );
}

function eventOf({ contractId, topics, value }) {
  const body = { v: 0, v0: { topics: topics.map((topic) => topic.toXdrObject()), data: value.toXdrObject() } };
  return { ext: NONE, contractId: StrKey.decodeContract(contractId), type: 1, body };
}

/** An account's entry before and after. Such changes are most of a real ledger's bytes. */
function changesOf(holder, count) {
  const entry = {
    ...{ accountId: { type: 0, ed25519: StrKey.decodeEd25519PublicKey(holder) }, balance: 0n, seqNum: 0n },
    ...{ numSubEntries: 0, inflationDest: null, flags: 0, homeDomain: new xdr.XdrString(""), signers: [], ext: NONE },
    thresholds: Buffer.of(1, 0, 0, 0),
  };
  const state = { lastModifiedLedgerSeq: 1, data: { type: 0, account: entry }, ext: NONE };
  return Array.from({ length: count }, (_, i) => (i % 2 === 0 ? { type: 3, state } : { type: 1, updated: state }));
}

/** A chain that starts at the ledger `first`. From protocol 23 on, fees have events too. */
function createChain({ passphrase, first, protocol = 23, changes = 2 }) {
  const ledgers = [];
  const lumens = sdk.Asset.native().contractId(passphrase);
  let sequenceNumber = 0;

  function metaOf(operations, payer, refund) {
    const changed = changesOf(baseOf(payer), changes);
    const common = { ext: NONE, txChangesBefore: changed, txChangesAfter: [] };
    const events = operations.map((one) => (one.events ?? []).map(eventOf));
    if (protocol < 23) {
      const sorobanMeta = { ext: NONE, events: events.flat(), returnValue: { type: 1 }, diagnosticEvents: [] };
      return { v: 3, v3: { ...common, operations: operations.map(() => ({ changes: changed })), sorobanMeta } };
    }
    const fee = (stage, amount) => ({
      stage,
      event: eventOf({ contractId: lumens, topics: [symbol("fee"), address(baseOf(payer))], value: i128(amount) }),
    });
    const v4 = {
      ...{ ...common, sorobanMeta: null, diagnosticEvents: [] },
      operations: events.map((own) => ({ ext: NONE, changes: changed, events: own })),
      events: [fee(0, FEE), ...(refund ? [fee(2, -refund)] : [])],
    };
    return { v: 4, v4 };
  }

  function transactionOf({ source, operations, failed = false, feeAccount, memo, refund }) {
    const from = new sdk.Account(source, String(sequenceNumber++));
    const builder = new sdk.TransactionBuilder(from, { fee: String(FEE), networkPassphrase: passphrase, memo });
    for (const { operation } of operations) builder.addOperation(operation);
    const inner = builder.setTimeout(0).build();
    const outer = feeAccount
      ? sdk.TransactionBuilder.buildFeeBumpTransaction(feeAccount, "200", inner, passphrase)
      : inner;
    const results = operations.map(({ result, failure }) => ({ code: 0, tr: failed ? failure : result }));
    const own = { feeCharged: FEE, result: { code: failed ? -1 : 0, results }, ext: NONE };
    const bumped = { code: failed ? -13 : 1, innerResultPair: { transactionHash: inner.hash(), result: own } };
    const applied = failed ? [] : operations;
    return {
      hash: Buffer.from(outer.hash()).toString("hex"),
      envelope: encode(xdr.TransactionEnvelope, outer.toEnvelope().toXdrObject()),
      result: encode(xdr.TransactionResult, feeAccount ? { ...own, result: bumped } : own),
      meta: encode(xdr.TransactionMeta, metaOf(applied, feeAccount ?? source, refund)),
      effects: applied.map(({ effects = [] }) => effects),
    };
  }

  /** Closes the next ledger. Each transaction is `{ source, operations, failed?, feeAccount?, memo?, refund? }`. */
  function close(transactions = []) {
    const sequence = first + ledgers.length;
    const closeTime = FIRST_CLOSE_TIME + 5 * ledgers.length;
    const zeros = Buffer.alloc(32);
    const header = encode(xdr.LedgerHeader, {
      ledgerVersion: protocol,
      ledgerSeq: sequence,
      previousLedgerHash: ledgers.length === 0 ? zeros : Buffer.from(ledgers.at(-1).hash, "hex"),
      scpValue: { txSetHash: zeros, closeTime: BigInt(closeTime), upgrades: [], ext: NONE },
      ...{ txSetResultHash: zeros, bucketListHash: zeros, skipList: [zeros, zeros, zeros, zeros], ext: NONE },
      ...{ totalCoins: 10n ** 18n, feePool: 0n, inflationSeq: 0, idPool: 0n },
      ...{ baseFee: Number(FEE), baseReserve: 5_000_000, maxTxSetSize: 1_000 },
    });
    const hash = sha256(header).toString("hex");
    ledgers.push({ sequence, closeTime, hash, header, transactions: transactions.map(transactionOf) });
  }

  return { passphrase, ledgers, close };
}

module.exports = { createChain, account, contract, payment, call, transfer, symbol, address, i128 };
