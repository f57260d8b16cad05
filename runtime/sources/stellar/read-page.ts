import { SluiceError } from "../../model/errors.js";
import type { BlockRange, Item } from "../../model/item.js";
import { scheduledIn } from "../handler-options.js";
import type { Page } from "../source.js";
import { type ItemTools, LedgerItems } from "./build-items.js";
import { idOf } from "./ids.js";
import type { Horizon, PlacedEffect } from "./services/horizon.js";
import { type Depth, type LedgerSupply, refOf } from "./services/ledger-supply.js";
import type { Hit, StellarRpc } from "./services/rpc.js";
import type { Wishes } from "./settings.js";
import { baseAccount } from "./strkey.js";
import { explainUnknown } from "./xdr/codec.js";
import { Garbled } from "./xdr/compile.js";
import type { LedgerPart, WholeLedger } from "./xdr/ledgers.js";

export type ReadTools = ItemTools & {
  readonly chainId: number;
  readonly rpc: StellarRpc | undefined;
  readonly horizon: Horizon | undefined;
  readonly supply: LedgerSupply;
};

/** `load` is the share of a page's budget that it used. */
export type Sparse = { readonly page: Page; readonly load: number };

/** With more, one feed of all effects takes fewer requests than one for each. */
const MAX_FOLLOWED_ACCOUNTS = 20;
/** From this many wanted transactions on, their ledger is read whole. */
const WHOLE_FROM = 16;
const MAX_TRANSACTIONS = 500;
const TRANSACTIONS_PER_BATCH = 25;
const ITEM_BYTES = 1_000;
const ALWAYS_HAVE_EFFECTS = new Set(["payment", "create_account", "account_merge"]);

/** Undefined if all effects must be read. */
function followedAccounts({ effect }: Wishes): string[] | undefined {
  const named = effect.map(({ selects }) => selects.accounts);
  if (named.some((list) => list === undefined || list.length > MAX_FOLLOWED_ACCOUNTS)) return undefined;
  const accounts = [...new Set(named.flatMap((list) => list ?? []).map(baseAccount))];
  return accounts.length > MAX_FOLLOWED_ACCOUNTS ? undefined : accounts;
}

/** Whether no search can say which ledgers matter. */
export function needsEveryLedger(wishes: Wishes): boolean {
  const isDense = wishes.transaction.length + wishes.operation.length > 0;
  return (
    isDense ||
    followedAccounts(wishes) === undefined ||
    wishes.ledger.some(({ selects }) => selects.ledgers.interval === 1)
  );
}

/** One read of a range. */
export class PageReader {
  readonly #wishes: Wishes;
  readonly #tools: ReadTools;
  readonly #signal: AbortSignal;
  readonly #depth: Depth;

  constructor(wishes: Wishes, tools: ReadTools, signal: AbortSignal) {
    const { transaction, operation, effect, event } = wishes;
    this.#wishes = wishes;
    this.#tools = tools;
    this.#signal = signal;
    const needsTransactions = transaction.length + operation.length + effect.length > 0;
    this.#depth = event.length > 0 ? "events" : needsTransactions ? "transactions" : "header";
  }

  /** Reads every ledger of the range's start. */
  async dense({ fromBlock, toBlock }: BlockRange): Promise<Page> {
    const { supply } = this.#tools;
    const range = { fromBlock, toBlock: Math.min(toBlock, fromBlock + supply.span - 1) };
    const reading = supply.some(range, this.#depth, this.#signal);
    const builders = reading.then((ledgers) => this.#builders(ledgers));
    const [ledgers, effects] = await Promise.all([reading, this.#effects(range, builders), builders]);
    return this.#page(await builders, effects, ledgers);
  }

  /** Searches the range, and reads only the ledgers and transactions that matter, and the first and the last ledger. */
  async sparse(asked: BlockRange): Promise<Sparse> {
    const { rpc, supply } = this.#tools;
    const { fromBlock } = asked;
    const { event: events } = this.#wishes;
    const found = events.length > 0 ? await rpc?.findEvents(asked, events, this.#signal) : undefined;
    const range = { fromBlock, toBlock: found?.toBlock ?? asked.toBlock };
    const effects = await this.#effects(range);
    const needs = [...(found?.hits ?? []), ...effects.map(({ position }) => ({ ...position, hash: undefined }))];
    const { toBlock, whole, singles, load } = plan(range, [...needs, ...this.#dueLedgers(range)], supply.span);

    const batches = Array.from({ length: Math.ceil(singles.length / TRANSACTIONS_PER_BATCH) }, (_, i) =>
      singles.slice(i * TRANSACTIONS_PER_BATCH, (i + 1) * TRANSACTIONS_PER_BATCH),
    );
    const [ledgers, ...answers] = await Promise.all([
      supply.at(whole, this.#depth, this.#signal),
      ...batches.map((batch) => rpc?.transactions(batch, this.#signal) ?? []),
    ]);
    const parts = answers.flat();
    const unfound = [...new Set(singles.filter((_, i) => parts[i] === undefined).map(({ ledger }) => ledger))];
    const bySequence = new Map<number, LedgerPart>();
    for (const { link, transactions } of parts.filter((part) => part !== undefined)) {
      const all = [...(bySequence.get(link.sequence)?.transactions ?? []), ...transactions];
      bySequence.set(link.sequence, { link, transactions: all.sort((a, b) => a.index - b.index) });
    }
    for (const ledger of [...ledgers, ...(await supply.at(unfound, this.#depth, this.#signal))]) {
      bySequence.set(ledger.link.sequence, ledger);
    }
    const ordered = [...bySequence.values()].sort((a, b) => a.link.sequence - b.link.sequence);
    return { page: { ...this.#page(this.#builders(ordered), effects, ledgers), toBlock }, load };
  }

  #dueLedgers(range: BlockRange): Hit[] {
    const due = this.#wishes.ledger.flatMap(({ selects }) => scheduledIn(selects.ledgers, range));
    return due.map((ledger) => ({ ledger, hash: undefined }));
  }

  #builders(ledgers: readonly LedgerPart[]): LedgerItems[] {
    return ledgers.map((ledger) => new LedgerItems(ledger, this.#wishes, this.#tools));
  }

  async #effects(range: BlockRange, builders?: Promise<readonly LedgerItems[]>): Promise<PlacedEffect[]> {
    const { horizon } = this.#tools;
    const wishes = this.#wishes.effect;
    if (wishes.length === 0 || horizon === undefined) return [];
    const isOfAnyType = wishes.some(({ selects }) => selects.types === undefined);
    const types = isOfAnyType ? undefined : wishes.flatMap(({ selects }) => selects.types ?? []);
    const accounts = followedAccounts(this.#wishes);
    if (accounts !== undefined) {
      const feeds = accounts.map((account) => horizon.effects({ ...range, account, types }, this.#signal));
      return (await Promise.all(feeds)).flat();
    }
    const expected = builders?.then((all) =>
      all.flatMap((one) => this.#decoding(one, () => operationsWithEffects(one))),
    );
    // Its failure is met where it is awaited, unless the read has failed before.
    expected?.catch(() => {});
    return horizon.effects({ ...range, types, expected }, this.#signal);
  }

  #page(builders: readonly LedgerItems[], effects: readonly PlacedEffect[], ledgers: readonly WholeLedger[]): Page {
    const effectsOf = new Map(builders.map(({ sequence }): [number, PlacedEffect[]] => [sequence, []]));
    for (const effect of effects) effectsOf.get(effect.position.ledger)?.push(effect);
    const items: Item[] = builders.flatMap((one) =>
      this.#decoding(one, () => one.build(effectsOf.get(one.sequence) ?? [])),
    );
    const blocks = ledgers.map(refOf);
    return { kind: "page", toBlock: blocks.at(-1)?.number ?? 0, items, blocks, sizeBytes: items.length * ITEM_BYTES };
  }

  #decoding<T>({ sequence }: LedgerItems, work: () => T): T {
    const { chainId } = this.#tools;
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof Garbled)) throw explainUnknown(cause, chainId, sequence);
      throw new SluiceError(`Chain ${chainId}: ledger ${sequence} cannot be read. ${cause.message}`, { cause });
    }
  }
}

function operationsWithEffects({ views, sequence }: LedgerItems): string[] {
  const ids: string[] = [];
  for (const view of views) {
    for (const [index, type] of (view.success ? view.operationTypes : []).entries()) {
      if (ALWAYS_HAVE_EFFECTS.has(type)) ids.push(idOf(sequence, view.raw.index + 1, index + 1));
    }
  }
  return ids;
}

type Plan = { toBlock: number; whole: number[]; singles: Hit[]; load: number };

/** What to fetch for the needs, as far as a page's budget goes. `span` whole ledgers would use it up. */
function plan({ fromBlock, toBlock }: BlockRange, needs: readonly Hit[], span: number): Plan {
  const hashesOf = new Map<number, Set<string | undefined>>();
  for (const { ledger, hash } of needs) hashesOf.set(ledger, (hashesOf.get(ledger) ?? new Set()).add(hash));
  const whole = new Set([fromBlock]);
  const singles: Hit[] = [];
  let load = 0;
  for (const [ledger, hashes] of [...hashesOf].sort(([a], [b]) => a - b)) {
    const isWhole = hashes.has(undefined) || hashes.size >= WHOLE_FROM;
    load += isWhole ? 1 / span : hashes.size / MAX_TRANSACTIONS;
    if (load >= 1) toBlock = ledger;
    if (isWhole || ledger === fromBlock || ledger === toBlock) whole.add(ledger);
    else singles.push(...[...hashes].map((hash) => ({ ledger, hash })));
    if (ledger === toBlock) break;
  }
  return { toBlock, whole: [...whole.add(toBlock)], singles, load };
}
