import type { EcosystemChain, EcosystemTrigger } from "../model/ecosystem.js";
import type { Item, ParamFilter } from "../model/item.js";
import type { Project } from "../model/project.js";
import type { Simulated } from "../testing/simulated-source.js";
import type { ChainTraits } from "./cache/streams.js";
import type { Transport } from "./rpc/transport.js";
import type { Source, SourceTools } from "./source.js";

/**
 * All that the runtime needs of a kind of chain that is not EVM. `Own` is what its config reader gives, `Selects` what
 * one of its handlers asks for, and `Reader` its source's `reader`.
 */
export type Ecosystem<Own = unknown, Selects = unknown, Reader = unknown> = {
  /** Nothing is sent until `connect`. Payloads are plain data with no cycles, so that the chain cache can keep them. */
  createSource(
    chain: EcosystemChain<Own>,
    tools: SourceTools & { readonly transport: Transport },
  ): Promise<Source<EcosystemTrigger<Selects>>>;

  /** Its `decoding` must cover the contents of any file that shapes a payload. */
  cacheTraits(chain: EcosystemChain<Own>): ChainTraits;

  /** The form in which addresses are compared, stored and shown. Throws a `SluiceError` if the text is no address. */
  canonicalAddress(address: string, chain: EcosystemChain<Own>): string;

  /** `indexer.<ecosystem>.<name>(options, handler)`. */
  readonly methods: Readonly<Record<string, Method<Own, Selects>>>;

  /** `context.chain` gets these members too: reads at the item's block. A simulated chain has no reader. */
  chainContext?(item: Item, reader: Reader | undefined, chain: EcosystemChain<Own>): object;

  /** Reads a test's `simulate` list. The result is in chain order. */
  simulate(written: readonly unknown[], place: Place<Own> & { readonly firstBlock: number }): Simulated[];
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
