import type { EcosystemChain } from "../../../model/ecosystem.js";
import type { Item, ParamFilter } from "../../../model/item.js";
import type { Project } from "../../../model/project.js";

/**
 * What `<ecosystem>/api.ts` exports as `api`: the handlers' side of a kind of chain that is not EVM. `Own` and `Selects`
 * are those of its `Ecosystem`, and `Reader` is its source's `reader`.
 */
export type EcosystemApi<Own = unknown, Selects = unknown, Reader = unknown> = {
  /** `indexer.<ecosystem>.<name>(options, handler)`. */
  readonly methods: Readonly<Record<string, Method<Own, Selects>>>;

  /** `context.chain` gets these members too: reads at the item's block. A simulated chain has no reader. */
  chainContext?(item: Item, reader: Reader | undefined, chain: EcosystemChain<Own>): object;
};

export type Place<Own> = { readonly project: Project; readonly chain: EcosystemChain<Own> };

export type Method<Own = unknown, Selects = unknown> = {
  /** The keys that its options may have. The dialect adds `chains`, a list of ids that confines the handler. */
  readonly options: readonly string[];
  /** The callback adds contracts, as that of `contractRegister` does. */
  readonly registers?: boolean;
  /** Called for each chain of the ecosystem. Undefined where the handler does not apply. Throws on bad options. */
  subscribe(options: Readonly<Record<string, unknown>>, place: Place<Own>): Wanted<Selects> | undefined;
  /** The callback's argument, less `context`: `{ event: payload }`. The payload is frozen, all the way down. */
  argumentsOf(payload: unknown): object;
  /** What history records as a write's transaction, where the payload does not have it as `transaction.hash`. */
  readonly transactionHashOf?: (payload: unknown) => string | undefined;
};

export type Wanted<Selects> = {
  /** For messages and metrics: `Balances.Transfer`. */
  readonly name: string;
  readonly selects: Selects;
  /** One of the chain's contracts, whose addresses then come with each read. */
  readonly contract?: string;
  /** Matches at any address, not only at the contract's. */
  readonly wildcard?: boolean;
  /** Filters that can name the contract's addresses, so that a range is read again when it gets more. */
  readonly filters?: readonly ParamFilter[];
  readonly fromBlock?: number;
  /**
   * Why `handle` must not get an item of which the filters cannot tell whether it is wanted. It is logged in the item's
   * place, and so also when the item comes from the chain cache or a test.
   */
  readonly withhold?: (payload: unknown) => string | undefined;
};
