import { SluiceError } from "../../runtime/model/errors.js";
import { keysOf } from "../../runtime/model/values.js";

export type TemplateInfo = {
  readonly summary: string;
  readonly hasDemo: boolean;
  /**
   * For chains that are not EVM. The demo then needs no Ethereum tools, and brings its own `demo/local-chains.mjs`.
   * `libraries` are the optional peers to depend on, and `layers` the folders that it shares with other templates.
   */
  readonly ecosystem?: { readonly libraries?: readonly string[]; readonly layers?: readonly string[] };
  /** Its types come from one of those libraries, so codegen must wait for the project's install. */
  readonly generatesAfterInstall?: boolean;
};

const ON_SUBSTRATE = { hasDemo: true, ecosystem: { layers: ["with-substrate"] } } as const;

export const TEMPLATES = {
  erc20: { summary: "balances, transfers and allowances of a token", hasDemo: true },
  greeter: { summary: "one small contract on two chains", hasDemo: true },
  "nft-metadata": { summary: "an NFT collection's owners, with images and traits from IPFS", hasDemo: true },
  stellar: {
    summary: "Stellar's payments, credits and debits, and Soroban token transfers",
    hasDemo: true,
    ecosystem: { libraries: ["@stellar/stellar-sdk", "yaml"] },
  },
  cosmos: {
    summary: "bank transfers, delegations and IBC transfers on a Cosmos chain",
    hasDemo: true,
    ecosystem: { libraries: ["cosmjs-types"] },
    generatesAfterInstall: true,
  },
  "substrate-explorer": { summary: "Polkadot's blocks, extrinsics, events and transfers", ...ON_SUBSTRATE },
  "ink-erc20": { summary: "an ink! token's transfers and approvals", ...ON_SUBSTRATE },
  frontier: { summary: "an ERC-20 token beside Moonbeam's collators", ...ON_SUBSTRATE },
  blank: { summary: "a placeholder to replace with your own contract", hasDemo: false },
} as const satisfies Record<string, TemplateInfo>;

export const LANGUAGES = {
  typescript: { label: "TypeScript", extension: "ts" },
  javascript: { label: "JavaScript", extension: "js" },
  rescript: { label: "ReScript", extension: "res" },
} as const;

/** With the command that runs a script. */
export const PACKAGE_MANAGERS = { npm: "npm run", pnpm: "pnpm", yarn: "yarn", bun: "bun run" } as const;

export type Template = keyof typeof TEMPLATES;
export type Language = keyof typeof LANGUAGES;

/** All that a user decides about a new project. */
export type Choices = {
  /** Absolute. */
  readonly folder: string;
  readonly name: string;
  readonly template: Template;
  readonly language: Language;
  readonly packageManager?: keyof typeof PACKAGE_MANAGERS;
  /** For `.env`. */
  readonly variables?: Readonly<Record<string, string>>;
  /** By path. They stand in for the template's own folder. */
  readonly ownFiles?: ReadonlyMap<string, string>;
  /** An imported chain has neither a node nor a HyperSync token among `variables`. */
  readonly lacksSource?: boolean;
};

/** The project starts from a template, or from contracts that are yet to be imported. */
export type Start = Template | "contract-import";

export type FirstChoices = Pick<Choices, "folder" | "name" | "language"> & { readonly template: Start };

/** The flags of `envio init`, checked. */
export type GivenChoices = Partial<FirstChoices>;

const MAX_NAME_LENGTH = 100;

/** Why this cannot be a project's name, if it cannot. */
export function nameProblem(name: string): string | undefined {
  if (name.trim() === "") return "A project's name cannot be empty.";
  if (name.length > MAX_NAME_LENGTH) return `A project's name has at most ${MAX_NAME_LENGTH} characters.`;
  if (/[\p{Cc}\p{Zl}\p{Zp}]/u.test(name)) return "A project's name cannot hold line breaks or control characters.";
  return undefined;
}

export function checkName(name: string): string {
  const problem = nameProblem(name);
  if (problem !== undefined) throw new SluiceError(problem, { hint: "Give another with --name." });
  return name.trim();
}

/** The key that a flag's value names, in any case. */
export function checkChoice<Key extends string>(what: string, table: Record<Key, unknown>, value: string): Key {
  const found = keysOf(table).find((key) => key === value.toLowerCase());
  if (found !== undefined) return found;
  throw new SluiceError(`There is no ${what} "${value}".`, { hint: `Choose from: ${keysOf(table).join(", ")}.` });
}
