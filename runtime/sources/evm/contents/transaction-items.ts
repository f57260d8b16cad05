import {
  type EvmCallPayload,
  type EvmTransactionPayload,
  FIRST_CALL_INDEX,
  TRANSACTION_INDEX,
} from "../../../model/evm-calls.js";
import type { TransactionField } from "../../../model/evm-fields.js";
import type { BlockRange, Item } from "../../../model/item.js";
import { MalformedData } from "../abi-reader.js";
import type { FormatAddress } from "../address.js";
import { type FieldValues, originOf } from "../fields.js";
import type { PageBlocks } from "../page-blocks.js";
import type { ReadContext } from "../read-context.js";
import { fillTransactions, type WantedTransaction } from "../transactions.js";
import { blockPayload } from "./block-items.js";
import type { Tracer } from "./fetch-traces.js";
import { type Body, scanBlocks, type ScannedBlock, ZERO_ADDRESS } from "./scan-blocks.js";
import { matches, type Target } from "./targets.js";
import type { TracedCall } from "./traces.js";

export type ScanRequest = {
  readonly chainId: number;
  readonly range: BlockRange;
  readonly targets: readonly Target[];
  /** Takes every header that is read. */
  readonly seen: PageBlocks;
  readonly format: FormatAddress;
  readonly tracer: Tracer;
};

export type Scanned = {
  readonly items: Item[];
  readonly sizeBytes: number;
  /** For each call that was skipped, what it was and why. */
  readonly undecodable: string[];
  /** How many were read, wanted or not. */
  readonly blocks: number;
  readonly transactions: number;
};

/** With no `traced`, it is the transaction itself, and its receipt says whether it succeeded. */
type Match = {
  readonly target: Target;
  readonly block: ScannedBlock;
  readonly body: Body;
  readonly traced?: TracedCall;
};

const ITEM_BYTES = 900;
const FIELD_BYTES = 80;
const TRANSFER_GAS = 21_000n;

/** The items of transaction and call handlers, in no order. */
export async function readTransactionItems(context: ReadContext, request: ScanRequest): Promise<Scanned> {
  const { range, targets, seen, format } = request;
  const blocks = await scanBlocks(context, range, targets, format);
  seen.add(blocks.map(({ header }) => header));
  const found = (await Promise.all(blocks.map((block) => matchBlock(context, block, request)))).flat();
  await fillReceipts(context, found, format);

  const items: Item[] = [];
  const undecodable: string[] = [];
  let sizeBytes = 0;
  for (const match of found) {
    const { target, block, body } = match;
    const { subscription, fields, decoder } = target;
    const call = match.traced ?? { ...body.facts, success: succeeded(body), output: undefined, callIndex: 0, depth: 0 };
    if (!matches(target, call, block.number)) continue;
    const { transactionIndex } = body;
    const index = decoder === undefined ? TRANSACTION_INDEX : FIRST_CALL_INDEX + call.callIndex;
    try {
      const payload = payloadOf(match, call, request);
      const { number: blockNumber, timestamp } = block;
      items.push({ subscription, blockNumber, timestamp, transactionIndex, index, payload });
      sizeBytes += ITEM_BYTES + call.input.length + FIELD_BYTES * (fields.block.length + fields.transaction.length);
    } catch (error) {
      if (!(error instanceof MalformedData)) throw error;
      const name = `${subscription.contract}.${subscription.trigger.name}`;
      undecodable.push(`a call that does not fit ${name} (block ${block.number}, in ${body.hash}): ${error.message}`);
    }
  }
  const transactions = blocks.reduce((sum, { header }) => sum + header.transactionHashes.length, 0);
  return { items, sizeBytes, undecodable, blocks: blocks.length, transactions };
}

async function matchBlock(context: ReadContext, block: ScannedBlock, request: ScanRequest): Promise<Match[]> {
  const { number, bodies, header } = block;
  const due = request.targets.filter(({ subscription }) => subscription.fromBlock <= number);
  const [traced, direct] = [due.filter(({ isTraced }) => isTraced), due.filter(({ isTraced }) => !isTraced)];
  const system = bodies.filter(({ facts }) => facts.from === ZERO_ADDRESS).map((body) => body.transactionIndex);
  const calls =
    traced.length > 0 && bodies.length > 0 ? await request.tracer.trace(context, header, new Set(system)) : [];
  return bodies.flatMap((body): Match[] => [
    ...direct.filter((target) => matches(target, body.facts, number)).map((target) => ({ target, block, body })),
    ...(calls[body.transactionIndex] ?? []).flatMap((call) =>
      traced.filter((target) => matches(target, call, number)).map((target) => ({ target, block, body, traced: call })),
    ),
  ]);
}

async function fillReceipts(context: ReadContext, found: readonly Match[], format: FormatAddress): Promise<void> {
  const wanted = new Map<Body, WantedTransaction>();
  for (const { target, block, body, traced } of found) {
    const entry = wanted.get(body) ?? { block, hash: body.hash, fields: new Set(), values: body.values };
    const own: TransactionField[] = traced === undefined ? ["status", "contractAddress"] : [];
    for (const name of [...own, ...target.fields.transaction]) if (originOf(name) === "receipt") entry.fields.add(name);
    wanted.set(body, entry);
  }
  await fillTransactions(context, [...wanted.values()], format);
  const unclear = [...wanted.values()].filter(({ fields, values }) => fields.has("status") && values.status == null);
  const signs = new Set<TransactionField>(["gas", "gasUsed", "logsBloom"]);
  await fillTransactions(
    context,
    unclear.map((entry) => ({ ...entry, fields: signs })),
    format,
  );
}

/** Receipts from before Byzantium have no status. A failure then used up all its gas, and left no log. */
function succeeded({ values: { status, gas, gasUsed, logsBloom }, facts }: Body): boolean {
  if (status !== undefined) return status === 1;
  const isPlain = gasUsed === TRANSFER_GAS && facts.input === "0x";
  return gasUsed !== gas || isPlain || /[1-9a-f]/.test(String(logsBloom ?? ""));
}

/** Throws `MalformedData`. */
function payloadOf(
  { target, block: scanned, body }: Match,
  call: TracedCall,
  { chainId, format }: ScanRequest,
): EvmCallPayload | EvmTransactionPayload {
  const { subscription, fields, decoder } = target;
  const show = (address: string): string => format(address.slice(2));
  const { hash, transactionIndex, facts, values } = body;
  const selected: FieldValues = Object.fromEntries(fields.transaction.map((name) => [name, values[name]]));
  const to = facts.to === null ? undefined : show(facts.to);
  const transaction = { ...selected, hash, transactionIndex, from: show(facts.from), to };
  const block = blockPayload(scanned, fields.block);
  const { value, input, success, output, callIndex, depth } = call;
  if (decoder === undefined) {
    // Nodes name the address that a failed creation would have had.
    const contractAddress = success && to === undefined ? values.contractAddress : undefined;
    return { chainId, block, transaction: { ...transaction, value, input, success, contractAddress } };
  }
  return {
    contractName: subscription.contract,
    callName: subscription.trigger.name,
    chainId,
    from: show(call.from),
    to: show(call.to ?? ZERO_ADDRESS),
    value,
    params: decoder.params(input),
    result: output === undefined ? undefined : decoder.result(output),
    success,
    callIndex,
    depth,
    block,
    transaction,
  };
}
