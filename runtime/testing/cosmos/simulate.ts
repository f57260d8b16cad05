import { createHash } from "node:crypto";
import { pack, states } from "../../dialects/v3/ecosystems/cosmos/simulated-state.js";
import type { Place } from "../../dialects/v3/ecosystems/ecosystem-api.js";
import { SluiceError } from "../../model/errors.js";
import { type Fields, isFields, readOptions, show } from "../../model/values.js";
import type { Emitted } from "../../sources/cosmos/events.js";
import { inOrder } from "../../sources/cosmos/order.js";
import type { Block, Event, Payload, Transaction } from "../../sources/cosmos/payloads.js";
import { type Codecs, codecsOf } from "../../sources/cosmos/protobuf/codecs.js";
import { addressOf, wants, type Wish } from "../../sources/cosmos/selects.js";
import type { CosmosChain, CosmosSettings } from "../../sources/cosmos/settings.js";
import { buildTransaction, decodeTransaction } from "../../sources/cosmos/transaction.js";
import { readBlockNumber } from "../block-number.js";
import type { Simulated } from "../simulated-source.js";

type Draft = {
  readonly number: number;
  timestamp: number;
  readonly events: Event[];
  readonly transactions: Transaction[];
  state: Fields;
};

const KEYS = ["block", "transaction", "messages", "events", "phase", "state"];

function readList(value: unknown, what: string): readonly unknown[] {
  if (value === undefined || Array.isArray(value)) return value ?? [];
  throw new SluiceError(`${what} must be an array, not ${show(value)}.`);
}

function readObject(value: unknown, what: string): Fields {
  if (value === undefined || isFields(value)) return value ?? {};
  throw new SluiceError(`${what} must be an object, not ${show(value)}.`);
}

function readEvents(written: unknown): Emitted[] {
  return readList(written, 'A simulated "events"').map((entry) => {
    const { type, params } = readOptions(entry, "A simulated event", ["type", "params"]);
    if (typeof type !== "string") throw new SluiceError(`A simulated event needs a "type", not ${show(type)}.`);
    const attributes = Object.entries(readObject(params, `"params" of a simulated ${type}`));
    return { type, attributes: attributes.map(([key, value]) => ({ key, value: String(value) })) };
  });
}

/** It is encoded and then read as one from a node is, so that handlers meet the same values. */
function transactionOf(entry: Fields, draft: Draft, codecs: Codecs): Transaction {
  const given = readOptions(entry.transaction, 'A simulated "transaction"', ["hash", "code", "memo", "fee"]);
  const messages = readList(entry.messages, 'A simulated "messages"').map((one) =>
    readOptions(one, "A simulated message", ["typeUrl", "value", "events"]),
  );
  const encode = (name: string, fields: Fields): Uint8Array => codecs.get(`cosmos.tx.v1beta1.${name}`).encode(fields);
  const index = draft.transactions.length;
  const bytes = encode("TxRaw", {
    bodyBytes: encode("TxBody", { messages: messages.map((one) => pack(one, codecs)), memo: String(given.memo ?? "") }),
    authInfoBytes: encode("AuthInfo", { fee: readObject(given.fee, 'A simulated "fee"') }),
    signatures: [Buffer.from(`${draft.number}-${index}`)],
  });
  const code = readBlockNumber(given.code, 'A simulated "code"') ?? 0;
  const result = { code, codespace: code === 0 ? "" : "sdk", log: "", gasWanted: 0n, gasUsed: 0n, events: [] };
  const built = buildTransaction(
    decodeTransaction(Buffer.from(bytes).toString("base64"), codecs),
    result,
    index,
    "text",
  );
  const outer = built.messages.filter(({ path }) => path.length === 1);
  const emitted = [
    ...readEvents(entry.events).map((event) => ({ ...event, messageIndex: undefined })),
    // The events of a failed transaction's messages are rolled back with them.
    ...(code === 0 ? messages : []).flatMap(({ events }, place) =>
      readEvents(events).map((event) => ({ ...event, messageIndex: outer[place]?.index })),
    ),
  ];
  const events = emitted.map((event, place): Event => ({ ...event, phase: "transaction", index: place }));
  return { ...built, hash: String(given.hash ?? built.hash), events };
}

function add(entry: Fields, draft: Draft, codecs: Codecs): void {
  const { phase } = entry;
  const isTransaction = entry.messages !== undefined || entry.transaction !== undefined;
  draft.state = { ...draft.state, ...readObject(entry.state, 'A simulated "state"') };
  if (phase === undefined) {
    if (isTransaction || entry.events !== undefined) draft.transactions.push(transactionOf(entry, draft, codecs));
  } else if ((phase === "begin" || phase === "end") && !isTransaction) {
    const first = draft.events.filter((event) => event.phase === phase).length;
    for (const [i, event] of readEvents(entry.events).entries()) {
      draft.events.push({ ...event, phase, index: first + i, messageIndex: undefined });
    }
  } else throw new SluiceError(`A simulated "phase" is "begin" or "end", and goes with "events" only.`);
}

function blockOf({ number, timestamp, transactions }: Draft, { source }: CosmosChain): Block {
  const hashOf = (height: number): string => createHash("sha256").update(`${height}`).digest("hex").toUpperCase();
  return {
    number,
    hash: hashOf(number),
    parentHash: hashOf(number - 1),
    timestamp,
    time: new Date(timestamp * 1000).toISOString(),
    chainId: source.own.chainIds.at(-1) ?? "",
    proposer: "0".repeat(40),
    transactionCount: transactions.length,
  };
}

export function simulate(
  written: readonly unknown[],
  { chain, firstBlock }: Place<CosmosSettings> & { readonly firstBlock: number },
): Simulated[] {
  const drafts: Draft[] = [];
  for (const one of written) {
    const entry = readOptions(one, 'An entry of "simulate" on a Cosmos chain', KEYS);
    const given = readOptions(entry.block, 'A simulated "block"', ["number", "timestamp"]);
    let draft = drafts.at(-1);
    const number = readBlockNumber(given.number, "A simulated block's number") ?? draft?.number ?? firstBlock;
    if (draft !== undefined && number < draft.number) {
      throw new SluiceError(`The simulated block ${number} follows block ${draft.number}.`, {
        hint: "List them in order.",
      });
    }
    if (draft?.number !== number) {
      draft = { number, timestamp: draft?.timestamp ?? 0, events: [], transactions: [], state: draft?.state ?? {} };
      drafts.push(draft);
    }
    draft.timestamp = readBlockNumber(given.timestamp, "A simulated block's timestamp") ?? draft.timestamp;
    add(entry, draft, codecsOf(chain));
  }
  return drafts.flatMap((draft) => {
    const block = blockOf(draft, chain);
    states.set(block, draft.state);
    return inOrder(block, draft.events, draft.transactions).map(({ payload, ...place }) => ({
      ...place,
      blockNumber: block.number,
      timestamp: block.timestamp,
      contract: payload.kind === "block-event" ? "event" : payload.kind,
      // A simulated chain is offered only the subscriptions that its own ecosystem made.
      payloadFor: (selected) =>
        wants(selected as Wish, payload) && mayBeOf(selected.subscription.contract, payload, chain)
          ? payload
          : undefined,
    }));
  });
}

/** An address that the config does not have counts as registered, so that a test need not run its factory first. */
function mayBeOf(contract: string, payload: Payload, { contracts }: CosmosChain): boolean {
  if (contract === "") return true;
  const address = addressOf(payload);
  if (address === undefined) return false;
  const owners = contracts.filter(({ addresses }) => addresses.includes(address));
  return owners.length === 0 || owners.some((owner) => owner.contract === contract);
}
