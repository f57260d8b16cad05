import { getAddress } from "viem/utils";
import { SluiceError } from "../../runtime/model/errors.js";
import { checkChoice } from "../init/choices.js";
import { chainIdOf } from "./chain-ids.js";

const EXPLORERS = { sourcify: "Sourcify", etherscan: "Etherscan", blockscout: "Blockscout" };

/** As they were typed. */
export type ImportFlags = {
  readonly source?: "explorer" | "local" | undefined;
  readonly contractAddress?: string;
  readonly blockchain?: string;
  readonly abiFile?: string;
  readonly contractName?: string;
  readonly rpcUrl?: string;
  readonly startBlock?: string;
  readonly explorer?: string;
  readonly explorerUrl?: string;
  readonly singleContract?: boolean;
  readonly allEvents?: boolean;
};

/** What is known of one contract before anything is asked or looked up. */
export type Wanted = {
  readonly source?: "explorer" | "local" | undefined;
  readonly address?: string | undefined;
  readonly chainId?: number | undefined;
  readonly abiFile?: string | undefined;
  readonly name?: string | undefined;
  readonly rpcUrl?: string | undefined;
  readonly startBlock?: number | undefined;
  readonly explorer?: keyof typeof EXPLORERS | undefined;
  readonly explorerUrl?: string | undefined;
};

export function checkImportFlags(flags: ImportFlags): Wanted {
  const checked = <Value>(text: string | undefined, check: (text: string) => Value): Value | undefined =>
    text === undefined ? undefined : check(text.trim());
  if (flags.explorerUrl !== undefined && flags.explorer === undefined) {
    throw new SluiceError("--explorer-url needs --explorer, which says whose API is there.");
  }
  if (flags.source === "explorer" && flags.abiFile !== undefined) {
    throw new SluiceError('--abi-file goes with "local", not with "explorer".');
  }
  return {
    source: flags.source ?? (flags.abiFile === undefined ? undefined : "local"),
    address: checked(flags.contractAddress, checkAddress),
    chainId: checked(flags.blockchain, chainIdOf),
    abiFile: flags.abiFile,
    name: flags.contractName,
    rpcUrl: checked(flags.rpcUrl, checkUrl),
    startBlock: checked(flags.startBlock, checkBlock),
    explorer: checked(flags.explorer, (name) => checkChoice("explorer", EXPLORERS, name)),
    explorerUrl: checked(flags.explorerUrl, checkUrl),
  };
}

export function checkAddress(text: string): string {
  if (!/^0x[\da-f]{40}$/i.test(text)) {
    throw new SluiceError(`"${text}" is not an address.`, { hint: "It is 0x and 40 hexadecimal digits." });
  }
  const address = getAddress(text.toLowerCase());
  if (/[a-f]/.test(text) && /[A-F]/.test(text) && text.slice(2) !== address.slice(2)) {
    throw new SluiceError(`The checksum of ${text} is wrong.`, { hint: "Look for a slip, or write it in lower case." });
  }
  return address;
}

/** The message leaves the URL out, since it may hold a key. */
export function checkUrl(text: string): string {
  if (/^https?:\/\/\S+$/i.test(text) && URL.canParse(text)) return new URL(text).href;
  throw new SluiceError("A URL must start with http:// or https://, and have a host and no spaces.");
}

function checkBlock(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new SluiceError(`"${text}" is not a block's number.`);
}
