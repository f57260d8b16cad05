import type { RpcEndpoint } from "./evm.js";
import type { Chain, Project } from "./project.js";

/** How to read a chain that is not EVM. Only its ecosystem's own code looks inside `own`. */
export type EcosystemSettings<Own = unknown> = {
  readonly kind: "ecosystem";
  /** Its key in the tables of ecosystems, and the config's word for it. */
  readonly ecosystem: string;
  /** The project's folder, where its libraries are installed. */
  readonly root: string;
  /** The absolute path of the chain's handler module. */
  readonly handler?: string;
  /** In order of preference. Empty where the project names none. */
  readonly endpoints: readonly RpcEndpoint[];
  /** Variables that a URL or header needs and that are unset. */
  readonly missingVariables: readonly string[];
  /** It may be readable with no endpoint, through a service that `own` names. */
  readonly hasOtherService?: boolean;
  /** Settings, by name, whose change makes stored rows wrong. They are stored and shown: no URL, key or path. */
  readonly facts: Readonly<Record<string, string>>;
  /** Plain JSON. */
  readonly own: Own;
};

export type EcosystemChain<Own = unknown> = Omit<Chain, "source"> & { readonly source: EcosystemSettings<Own> };

/** What a handler follows on such a chain. */
export type EcosystemTrigger<Selects = unknown> = {
  readonly kind: "ecosystem";
  readonly name: string;
  /** Plain data, bigints allowed. With `name`, it is the key of its items in the chain cache. */
  readonly selects: Selects;
};

export function isEcosystemChain(chain: Chain): chain is EcosystemChain {
  return chain.source.kind === "ecosystem";
}

/** The caller vouches for `Own`: it is what that ecosystem's config reader gave. */
export function chainsOf<Own>({ chains }: Pick<Project, "chains">, ecosystem: string): EcosystemChain<Own>[] {
  return chains.filter(
    (chain): chain is EcosystemChain<Own> => isEcosystemChain(chain) && chain.source.ecosystem === ecosystem,
  );
}

/** The ecosystems of a project's chains, EVM aside. */
export function ecosystemsOf({ chains }: Pick<Project, "chains">): string[] {
  return [...new Set(chains.filter(isEcosystemChain).map(({ source }) => source.ecosystem))];
}
