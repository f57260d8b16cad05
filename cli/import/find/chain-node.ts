import { SluiceError } from "../../../runtime/model/errors.js";
import { createRedactor } from "../../../runtime/sources/rpc/credentials.js";
import { isJsonObject } from "../../../runtime/sources/rpc/json.js";
import { isAddress, refusal } from "./explorer.js";
import { requestJson } from "./request-json.js";

/** Where proxies keep their implementation: ERC-1967, ERC-1822, and OpenZeppelin's before those. */
const IMPLEMENTATION_SLOTS = [
  "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc",
  "0xc5f16f0fcc639fa48a6947836d9850f504798523bf8c9a3a87d5876cf622bcf7",
  "0x7050c9e0f4ca769c69bd3a8ef740bc37934f8e2c036e5a723fd8ee048ed3f8c3",
];
const BEACON_SLOT = "0xa3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50";
/** The selector of a beacon's `implementation()`. */
const IMPLEMENTATION = "0x5c60da1b";
/** An ERC-1167 clone. */
const CLONE = /^0x363d3d373d3d3d363d73([\da-f]{40})5af43d82803e903d91602b57fd5bf3/i;
/** The blocks before a supposed deployment that are searched for the contract's logs. */
const LOOK_BACK = 1000;

const hex = (number: number): string => `0x${number.toString(16)}`;

/** What an import asks of a chain's node. */
export class ChainNode {
  readonly #url: string;

  constructor(url: string) {
    this.#url = url;
  }

  async chainId(): Promise<number> {
    return Number(await this.#hex("eth_chainId"));
  }

  async hasCode(address: string, block?: number): Promise<boolean> {
    return (await this.#hex("eth_getCode", address, block === undefined ? "latest" : hex(block))) !== "0x";
  }

  /** Undefined unless the address is a proxy of a known kind. */
  async implementationOf(address: string): Promise<string | undefined> {
    const cloned = CLONE.exec(await this.#hex("eth_getCode", address, "latest"))?.[1];
    if (cloned !== undefined) return `0x${cloned}`;
    for (const slot of IMPLEMENTATION_SLOTS) {
      const stored = addressIn(await this.#hex("eth_getStorageAt", address, slot, "latest"));
      if (stored !== undefined) return stored;
    }
    const beacon = addressIn(await this.#hex("eth_getStorageAt", address, BEACON_SLOT, "latest"));
    return beacon && addressIn(await this.#hex("eth_call", { to: beacon, data: IMPLEMENTATION }, "latest"));
  }

  /** The first block with code at an address that has some now. Throws if the node has dropped the state for that. */
  async deploymentBlock(address: string): Promise<number> {
    let [low, high] = [0, Number(await this.#hex("eth_blockNumber"))];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (await this.hasCode(address, middle)) high = middle;
      else low = middle + 1;
    }
    if (low === 0) return 0;
    // A node may answer "no code" for state that it has dropped, and a contract may have been deployed twice.
    const range = { address, fromBlock: hex(Math.max(low - LOOK_BACK, 0)), toBlock: hex(low - 1) };
    // Many nodes refuse a range this wide, which says nothing against the block.
    const earlier = await this.#call("eth_getLogs", [range]).catch(() => []);
    if (Array.isArray(earlier) && earlier.length > 0) {
      throw new SluiceError(`The node has no code for it before block ${low}, but has logs.`);
    }
    return low;
  }

  async #hex(method: string, ...params: unknown[]): Promise<string> {
    const result = await this.#call(method, params);
    if (typeof result === "string" && /^0x[\da-f]*$/i.test(result)) return result;
    throw new SluiceError(`The node's answer to ${method} is not hexadecimal.`);
  }

  async #call(method: string, params: unknown[]): Promise<unknown> {
    const answer = await requestJson(this.#url, { jsonrpc: "2.0", id: 1, method, params });
    if (isJsonObject(answer.json) && answer.json.result !== undefined) return answer.json.result;
    throw new SluiceError(`The node refused ${method}. ${refusal(answer, createRedactor([this.#url])).message}`);
  }
}

function addressIn(word: string): string | undefined {
  const address = `0x${word.slice(2).padStart(40, "0").slice(-40)}`;
  return isAddress(address) ? address : undefined;
}
