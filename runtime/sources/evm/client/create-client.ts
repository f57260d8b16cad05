import {
  formatBlock,
  formatTransaction,
  formatTransactionReceipt,
  type Hex,
  type RpcBlock,
  type RpcTransaction,
  type RpcTransactionReceipt,
} from "viem";
import { SluiceError } from "../../../model/errors.js";
import type { EvmBlockPayload } from "../../../model/evm-calls.js";
import type { Item } from "../../../model/item.js";
import { type Fields, isFields, readOptions, show } from "../../../model/values.js";
import type { BlockId, StateReads } from "../../state-reads.js";
import type { HeightPayload } from "../../with-block-items.js";
import { canonicalAddress } from "../address.js";
import { type ContractRead, decodeRead, encodeRead, revertOf } from "./contract-reads.js";
import type { Query, Reverted } from "./fetch-reads.js";
import type { Client, ReadResult } from "./types.js";

type Reads = StateReads<Query, unknown>;

/** Handlers may be untyped, so each action checks what it is given. */
export type Actions = { readonly [Name in keyof Client]: (parameters?: unknown) => Promise<unknown> };

const PINS = ["blockNumber", "blockTag", "blockHash"];

/** `context.client` of one item. The fetcher has checked the shape of each answer. */
export function createClient(reads: Reads, item: Item, addressFormat: "checksum" | "lowercase"): Actions {
  const ask = async <Answer>(...query: Query): Promise<Answer> =>
    (await reads.read(await blockOf(item, reads), query)) as Answer;
  const execute = ({ account, value }: Fields, to: unknown, data: Hex): Promise<Hex | Reverted> =>
    ask("eth_call", {
      to: readAddress(to),
      data,
      from: account === undefined ? undefined : readAddress(account),
      value: value === undefined ? undefined : readQuantity(value, "value"),
    });
  const ofAccount = (action: string, written: unknown): string =>
    readAddress(readParameters(action, written, ["address"]).address);

  /** Other transactions would need the node's index, which may lag or be pruned, so the answer would vary. */
  async function ofTransaction<Answer>(action: string, written: unknown): Promise<Answer | undefined> {
    const hash = readHex(readParameters(action, written, ["hash"]).hash, "hash");
    const { transactions } = await ask<RpcBlock<"latest", false>>("eth_getBlockByHash");
    const method = action === "getTransaction" ? "eth_getTransactionByHash" : "eth_getTransactionReceipt";
    return transactions.includes(hash) ? structuredClone(await ask<Answer>(method, hash)) : undefined;
  }

  async function readContract(written: unknown): Promise<ReadResult<unknown>> {
    const given = readParameters("readContract", written, ["address", "abi", "functionName", "args", "account"]);
    const read = given as ContractRead;
    const { data, item: called } = encodeRead(read);
    const answer = await execute(given, given.address, data);
    if (typeof answer !== "string") return revertOf(answer.revertData as Hex, read.abi);
    return decodeRead(called, answer, addressFormat === "lowercase");
  }

  return {
    readContract,
    multicall: async (written) => Promise.all(readContracts(written).map(readContract)),
    async call(written) {
      const given = readParameters("call", written, ["to", "data", "account", "value"]);
      const answer = await execute(given, given.to, readHex(given.data ?? "0x", "data"));
      return typeof answer === "string" ? { status: "success", result: answer } : revertOf(answer.revertData as Hex);
    },
    getBalance: async (written) => toBigInt(await ask("eth_getBalance", ofAccount("getBalance", written))),
    getTransactionCount: async (written) =>
      Number(toBigInt(await ask("eth_getTransactionCount", ofAccount("getTransactionCount", written)))),
    async getCode(written) {
      const code = await ask<Hex>("eth_getCode", ofAccount("getCode", written));
      return code === "0x" ? undefined : code;
    },
    async getStorageAt(written) {
      const { address, slot } = readParameters("getStorageAt", written, ["address", "slot"]);
      const word = await ask<Hex>("eth_getStorageAt", readAddress(address), readQuantity(slot, "slot"));
      return `0x${word.slice(2).padStart(64, "0")}`;
    },
    async getBlock(written) {
      readParameters("getBlock", written, []);
      return formatBlock(structuredClone(await ask<RpcBlock>("eth_getBlockByHash")));
    },
    async getTransaction(written) {
      const json = await ofTransaction<RpcTransaction>("getTransaction", written);
      return json && formatTransaction(json);
    },
    async getTransactionReceipt(written) {
      const json = await ofTransaction<RpcTransactionReceipt>("getTransactionReceipt", written);
      return json && formatTransactionReceipt(json);
    },
  };
}

/** The reads in the argument of `multicall`. */
function readContracts(written: unknown): unknown[] {
  const { contracts } = readParameters("multicall", written, ["contracts"]);
  if (Array.isArray(contracts)) return contracts;
  throw new SluiceError(`"contracts" of multicall must be an array, not ${show(contracts)}.`);
}

async function blockOf({ subscription, blockNumber: number, payload }: Item, reads: Reads): Promise<BlockId> {
  if (subscription.trigger.kind !== "block") return { number, hash: (payload as EvmBlockPayload).block.hash };
  const { hash, laterHash } = payload as HeightPayload;
  return { number, hash: hash ?? String(await reads.read({ number, hash: laterHash }, ["hash", number])) };
}

function readParameters(action: string, written: unknown, keys: readonly string[]): Fields {
  const pin = isFields(written) ? PINS.find((key) => key in written) : undefined;
  if (pin === undefined) return readOptions(written, `The argument of ${action}`, keys);
  throw new SluiceError(`context.client reads at the handler's own block, so ${action} takes no "${pin}".`);
}

function readAddress(value: unknown): string {
  return canonicalAddress(value as string);
}

function readHex(value: unknown, key: string): Hex {
  if (typeof value === "string" && /^0x[\da-f]*$/i.test(value) && value.length % 2 === 0) {
    return `0x${value.slice(2).toLowerCase()}`;
  }
  throw new SluiceError(`"${key}" must be 0x and pairs of hex digits, not ${show(value)}.`);
}

function readQuantity(value: unknown, key: string): string {
  const number = typeof value === "string" && /^0x[\da-f]+$/i.test(value) ? BigInt(value) : value;
  if (typeof number === "bigint" && number === BigInt.asUintN(256, number)) return `0x${number.toString(16)}`;
  throw new SluiceError(`"${key}" must be a bigint or hex of at most 256 bits, not ${show(value)}.`);
}

function toBigInt(quantity: string): bigint {
  return quantity === "0x" ? 0n : BigInt(quantity);
}
