import { findEvent, readType } from "../../dialects/v3/ecosystems/stellar/methods.js";
import { SluiceError } from "../../model/errors.js";
import { listNames } from "../../model/names.js";
import { type Fields, isFields, readOptions, show } from "../../model/values.js";
import { isScheduled } from "../../sources/handler-options.js";
import type { Selected } from "../../sources/source.js";
import { EFFECT_TYPES } from "../../sources/stellar/effects.js";
import { idOf, partId } from "../../sources/stellar/ids.js";
import { allows, hasOutcome, hasTopics, involves, wantsEffect, wantsOperation } from "../../sources/stellar/match.js";
import type { Selects, StellarChain, StellarTrigger } from "../../sources/stellar/settings.js";
import { contractAddress, encodeStrkey } from "../../sources/stellar/strkey.js";
import { movementReader } from "../../sources/stellar/token.js";
import type { Effect, Event, Ledger, Operation, Transaction } from "../../sources/stellar/types/items.js";
import type { Value } from "../../sources/stellar/types/values.js";
import { linkTo } from "../../sources/stellar/xdr/ledgers.js";
import { OPERATION_TYPES } from "../../sources/stellar/xdr/operations.js";
import { hexOf, sha256 } from "../../sources/stellar/xdr/parts.js";
import { readBlockNumber } from "../block-number.js";
import type { Simulated } from "../simulated-source.js";

/** From the most specific. */
const KINDS = ["event", "effect", "operation", "transaction", "ledger"] as const;
const ZEROS = Buffer.alloc(32);
const SOME_ACCOUNT = encodeStrkey("G", ZEROS);
const SOME_CONTRACT = encodeStrkey("C", ZEROS);
const SOME_CALL = { type: "invoke_host_function", action: "invoke_contract", contractId: SOME_CONTRACT, args: [] };

const hashFor = (...parts: unknown[]): string => hexOf(sha256(Buffer.from(parts.join())));

/** The defaults, with what the test gave in their place. The types of its values are the compiler's to check. */
function filled<Payload extends object>(defaults: Payload, written: unknown, what: string): Payload {
  const given = Object.entries(readOptions(written, `A simulated ${what}`, Object.keys(defaults)));
  return { ...defaults, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

function ofKind(written: unknown, what: string, types: readonly string[]): Fields {
  if (!isFields(written)) throw new SluiceError(`A simulated ${what} must be an object, not ${show(written)}.`);
  readType(written.type, types);
  return written;
}

function ledgerOf(written: unknown, sequence: number, timestamp: number): Ledger {
  const hashes = { hash: hashFor(sequence), previousHash: hashFor(sequence - 1) };
  const totals = { baseFee: 100n, baseReserve: 5_000_000n, totalCoins: 0n, feePool: 0n, transactionCount: 0 };
  return filled({ sequence, timestamp, ...hashes, protocolVersion: 23, ...totals }, written, "ledger");
}

function transactionOf(written: unknown, ledger: Ledger, index: number): Transaction {
  const given = isFields(written) ? written : {};
  const source = typeof given.source === "string" ? given.source : SOME_ACCOUNT;
  const defaults = {
    ...{ id: idOf(ledger.sequence, index + 1), hash: hashFor(ledger.sequence, index), innerHash: undefined, index },
    ...{
      success: true,
      result: given.success === false ? "txFailed" : "txSuccess",
      memo: undefined,
      operationCount: 1,
    },
    ...{ source, sourceMuxed: undefined, sequence: 1n, feeAccount: source, feeAccountMuxed: undefined },
    ...{ maxFee: 100n, feeCharged: 100n },
  };
  return { ...filled(defaults, written, "transaction"), ledger: linkTo(ledger) };
}

function eventOf(
  written: unknown,
  id: string,
  chain: StellarChain,
): { contract: unknown; name: unknown; fields: object } {
  const keys = ["id", "contract", "contractId", "topics", "value", "name", "params"];
  const given = readOptions(written, "A simulated event", keys);
  const { contract, name } = given;
  const deployment = chain.contracts.find((one) => one.contract === contract);
  if (contract !== undefined && deployment === undefined) {
    const hint = listNames(
      "It has",
      chain.contracts.map((one) => one.contract),
    );
    throw new SluiceError(`Chain ${chain.id} has no contract ${show(contract)}.`, { hint });
  }
  const contractId = contractAddress(given.contractId ?? deployment?.addresses[0] ?? SOME_CONTRACT);
  let { topics = [], value = null } = given;
  let typed = {};
  if (name !== undefined) {
    const event = findEvent(chain.source.own, contract, name);
    const names = [...event.topics, ...event.data].map((field) => field.name);
    const params = readOptions(given.params, `"params" of ${event.name}`, names);
    const data = event.data.map((field) => [field.name, params[field.name] ?? null] as const);
    topics = [...event.prefix, ...event.topics.map((field) => params[field.name] ?? null)];
    const values = data.map(([, one]) => one);
    value = event.format === "map" ? Object.fromEntries(data) : event.format === "vec" ? values : (values[0] ?? null);
    typed = { params };
  }
  if (!Array.isArray(topics))
    throw new SluiceError(`"topics" of a simulated event must be a list, not ${show(topics)}.`);
  const token = movementReader(sha256(Buffer.from(chain.source.own.passphrase)))(contractId, topics, value as Value);
  const fields = {
    id: given.id ?? id,
    type: "contract",
    stage: "operation",
    contractId,
    topics,
    value,
    token,
    ...typed,
  };
  return { contract, name, fields };
}

/** What an entry of `simulate` gives to each subscription. */
function happening(entry: Fields, ledger: Ledger, index: number, chain: StellarChain): Simulated["payloadFor"] {
  const kind = KINDS.find((one) => entry[one] !== undefined);
  if (kind === undefined) throw new SluiceError(`An entry of "simulate" needs one of: ${KINDS.join(", ")}.`);
  const transaction = transactionOf(entry.transaction, ledger, index);
  const links = { transaction, ledger: transaction.ledger };
  const body = ofKind(entry.operation ?? SOME_CALL, "operation", [...OPERATION_TYPES, "unknown"]);
  const source = body.type === "clawback" ? transaction.source : (body.from ?? body.funder ?? transaction.source);
  const head = { id: idOf(ledger.sequence, index + 1, 1), index: 0, source, sourceMuxed: undefined, result: undefined };
  const operation = { ...head, ...body, ...links } as Operation;
  const within = { operation, ...links };
  const effect =
    kind === "effect" &&
    ({
      ...{ id: partId(head.id, 1), account: source, accountMuxed: undefined },
      ...ofKind(entry.effect, "effect", EFFECT_TYPES),
      ...within,
    } as Effect);
  const emitted = kind === "event" && eventOf(entry.event, partId(idOf(ledger.sequence, index + 1), 0), chain);

  function payloadFor(selects: Selects, isAt: (contractId: unknown) => boolean, contract: string): object | false {
    if (selects.kind !== kind) return false;
    switch (selects.kind) {
      case "ledger":
        return isScheduled(selects.ledgers, ledger.sequence) && ledger;
      case "transaction":
        return (
          hasOutcome(selects.success, transaction.success) &&
          involves(selects.accounts, transaction, []) && { ...transaction, operations: [] }
        );
      case "operation": {
        const isOfKind = hasOutcome(selects.success, transaction.success) && allows(selects.types, operation.type);
        return isOfKind && wantsOperation(selects, operation) && isAt(body.contractId) && operation;
      }
      case "effect":
        return effect && wantsEffect(selects, effect) && effect;
      case "event": {
        if (!emitted || (selects.event !== undefined && selects.event !== emitted.name)) return false;
        const event = { ...emitted.fields, ...within } as Event;
        return (
          (emitted.contract === contract || isAt(event.contractId)) && hasTopics(selects.topics, event.topics) && event
        );
      }
    }
  }

  return (selected) => {
    const { subscription, addresses } = selected as Selected<StellarTrigger>;
    const { contract, trigger } = subscription;
    if (trigger.kind !== "ecosystem") return undefined;
    const isAt = (id: unknown): boolean => contract === "" || addresses.activeFrom(String(id)) !== undefined;
    return payloadFor(trigger.selects, isAt, contract) || undefined;
  };
}

/** An entry that names no ledger is in that of the one before. */
export function simulate(
  written: readonly unknown[],
  { chain, firstBlock }: { readonly chain: StellarChain; readonly firstBlock: number },
): Simulated[] {
  let [sequence, timestamp] = [firstBlock, 0];
  const all = written.map((one, index): Simulated => {
    const entry = readOptions(one, 'An entry of "simulate"', KINDS);
    const given = isFields(entry.ledger) ? entry.ledger : {};
    sequence = readBlockNumber(given.sequence, '"sequence" of a simulated ledger') ?? sequence;
    timestamp = readBlockNumber(given.timestamp, '"timestamp" of a simulated ledger') ?? timestamp;
    const payloadFor = happening(entry, ledgerOf(entry.ledger, sequence, timestamp), index, chain);
    return { contract: "entry", blockNumber: sequence, timestamp, index: 0, payloadFor };
  });
  return all.sort((a, b) => a.blockNumber - b.blockNumber);
}
