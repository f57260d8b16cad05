import type { EcosystemChain, EcosystemTrigger } from "../../model/ecosystem.js";
import type { RpcEndpoint } from "../../model/evm.js";
import type { Schedule } from "../handler-options.js";
import type { Selected } from "../source.js";
import type { Spec } from "./spec/spec.js";

export type StellarSettings = {
  readonly passphrase: string;
  readonly horizon: readonly RpcEndpoint[];
  /** By contract, for those that have one. */
  readonly specs: Readonly<Record<string, Spec>>;
};

export type StellarChain = EcosystemChain<StellarSettings>;

/** Whole numbers are bigints here, whatever their width on the chain. */
export type Topic = string | bigint | boolean;

/** By position, the alternatives. Null matches any topic. */
export type TopicFilter = readonly (readonly Topic[] | null)[];

type Names = readonly string[] | undefined;

export type Selects =
  | { readonly kind: "ledger"; readonly ledgers: Schedule }
  | { readonly kind: "transaction"; readonly success: boolean | "any"; readonly accounts: Names }
  | {
      readonly kind: "operation";
      readonly types: Names;
      readonly success: boolean | "any";
      readonly accounts: Names;
      readonly function: string | undefined;
    }
  | { readonly kind: "effect"; readonly types: Names; readonly accounts: Names }
  | { readonly kind: "event"; readonly event: string | undefined; readonly topics: TopicFilter };

export type StellarTrigger = EcosystemTrigger<Selects>;

/** A subscription of one kind, with what it selects at hand. */
export type Wish<Kind extends Selects["kind"]> = Selected<StellarTrigger> & {
  readonly selects: Extract<Selects, { kind: Kind }>;
};

export type Wishes = { readonly [Kind in Selects["kind"]]: readonly Wish<Kind>[] };

export function wishesOf(selection: readonly Selected<StellarTrigger>[]): Wishes {
  const all = selection.map((selected) => ({ ...selected, selects: selected.subscription.trigger.selects }));
  const of = <Kind extends Selects["kind"]>(kind: Kind): Wish<Kind>[] =>
    all.filter((wish): wish is Wish<Kind> => wish.selects.kind === kind);
  return {
    ledger: of("ledger"),
    transaction: of("transaction"),
    operation: of("operation"),
    effect: of("effect"),
    event: of("event"),
  };
}

export function specOf({ specs }: StellarSettings, contract: string): Spec | undefined {
  return Object.hasOwn(specs, contract) ? specs[contract] : undefined;
}
