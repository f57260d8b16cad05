import { indexer } from "envio";

/** JSON has no bigints, so they are kept as text. */
const asJson = (value = {}) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === "bigint" ? part.toString() : part)));

indexer.substrate.onBlock({}, async ({ block, context }) => {
  const { number, hash, parentHash, specVersion } = block;
  const timestamp = new Date(block.timestamp * 1000);
  context.Block.set({ id: `${number}`, number, hash, parentHash, timestamp, specVersion });
});

// An explorer shows what failed too, which a handler gets only if it asks.
indexer.substrate.onExtrinsic({ success: "any" }, async ({ extrinsic, context }) => {
  const { block, index, hash, signer, call, success, error, fee } = extrinsic;
  context.Extrinsic.set({
    id: `${block.number}-${index}`,
    block_id: `${block.number}`,
    index,
    hash,
    signer,
    pallet: call.pallet,
    call: call.name,
    args: signer === undefined ? undefined : asJson(call.args),
    success,
    error: error && [error.pallet, error.name].filter(Boolean).join("."),
    errorDocs: error?.docs,
    fee,
  });
});

indexer.substrate.onEvent({}, async ({ event, context }) => {
  const { block, extrinsic, index, pallet, name, params } = event;
  context.Event.set({
    id: `${block.number}-${index}`,
    block_id: `${block.number}`,
    extrinsic_id: extrinsic && `${block.number}-${extrinsic.index}`,
    index,
    pallet,
    name,
    params: asJson(params),
  });
});

// From the event and not from the call: batches, proxies and the runtime itself move funds too.
indexer.substrate.onEvent({ pallet: "Balances", event: "Transfer" }, async ({ event, context }) => {
  const { block, extrinsic, index, params } = event;
  context.Transfer.set({
    id: `${block.number}-${index}`,
    block_id: `${block.number}`,
    extrinsic_id: extrinsic && `${block.number}-${extrinsic.index}`,
    from: params.from,
    to: params.to,
    amount: params.amount,
  });
});
