import { indexer } from "envio";

const { onOperation, onEffect, onEvent } = indexer.stellar;

onOperation({ type: "payment" }, async ({ operation, context }) => {
  const { id, from, to, asset, amount, transaction, ledger } = operation;
  context.Payment.set({ id, txHash: transaction.hash, from_id: from, to_id: to, asset, amount });

  for (const account of [from, to]) {
    const firstSeenLedger = (await context.Account.get(account))?.firstSeenLedger ?? ledger.sequence;
    context.Account.set({ id: account, firstSeenLedger, lastSeenLedger: ledger.sequence });
  }
});

onEffect({ type: ["account_credited", "account_debited"] }, async ({ effect, context }) => {
  const { id, account, asset, amount, ledger } = effect;
  const entity = effect.type === "account_credited" ? context.Credit : context.Debit;
  entity.set({ id, account_id: account, asset, amount });

  const firstSeenLedger = (await context.Account.get(account))?.firstSeenLedger ?? ledger.sequence;
  context.Account.set({ id: account, firstSeenLedger, lastSeenLedger: ledger.sequence });
});

onEvent({ topics: ["transfer"] }, async ({ event, context }) => {
  const { id, token, ledger } = event;
  // Any contract may call an event "transfer": `token` is set where it has the shape of a token's.
  if (token?.from === undefined || token.to === undefined) return;
  // Since protocol 23 a payment emits a transfer too, which would count it twice.
  if (event.operation?.type !== "invoke_host_function") return;
  context.Transfer.set({
    id,
    ledger: ledger.sequence,
    date: new Date(ledger.timestamp * 1000),
    contract: event.contractId,
    from_id: token.from,
    to_id: token.to,
    value: token.amount,
  });

  for (const account of [token.from, token.to]) {
    const firstSeenLedger = (await context.Account.get(account))?.firstSeenLedger ?? ledger.sequence;
    context.Account.set({ id: account, firstSeenLedger, lastSeenLedger: ledger.sequence });
  }
});
