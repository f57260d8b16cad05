import { AsyncResource } from "node:async_hooks";
import type { Clock } from "../../../model/clock.js";
import { SluiceError } from "../../../model/errors.js";
import { listNames } from "../../../model/names.js";
import { readOptions, show } from "../../../model/values.js";
import { type AnswerShelf, type BlockId, type Run, StateReads, type StateReadsPort } from "../../state-reads.js";
import { decoding } from "../blocks/decoded-block.js";
import type { Codec } from "../codec.js";
import { inkAbiOf } from "../contracts/ink-abi.js";
import type { KnownRuntimes } from "../metadata/known-runtimes.js";
import { describeRuntime, type Named, type StorageEntry } from "../metadata/metadata.js";
import { parseVersion } from "../node/answers.js";
import type { NodeRuntime, Runtimes } from "../node/runtimes.js";
import type { SubstrateNode } from "../node/substrate-node.js";
import { fromHex, isHex, toHex } from "../scale/cursor.js";
import { encode } from "../scale/encode.js";
import type { SubstrateChain } from "../settings.js";
import { type Answer, fetchState, type Query } from "./fetch-state.js";
import { inkQueryInput, inkQueryResult } from "./ink-query.js";
import { decodeKeys, storageKey, wrongKeyCount } from "./storage-keys.js";

export type ReaderTools = {
  readonly chain: SubstrateChain;
  readonly node: SubstrateNode;
  readonly runtimes: Runtimes;
  readonly codec: Codec;
  readonly known: KnownRuntimes;
  readonly clock: Clock;
};

export type Entry = { readonly keys: readonly unknown[]; readonly value: unknown };
export type EntryPage = { readonly entries: readonly Entry[]; readonly next: string | undefined };

/** The most that a node gives. */
const MAX_PAGE_KEYS = 1_000;

/** Reads the state at the end of a block, with the runtime that is in that state. Arguments come from handlers. */
export class StateReader implements StateReadsPort {
  readonly #reads: StateReads<Query, Answer>;
  readonly #tools: ReaderTools;
  /** Fetching metadata and reading its files must not count as the work of a handler, which may be in a sandbox. */
  readonly #scope = new AsyncResource("StateReader");
  #run: Run | undefined;

  constructor(tools: ReaderTools) {
    this.#tools = tools;
    this.#reads = new StateReads({
      clock: tools.clock,
      fetch: (reads, signal) => fetchState(tools.node, reads, signal),
    });
  }

  serve(run: Run): void {
    this.#run = run;
    this.#reads.serve(run);
  }

  keepOn(shelf: AnswerShelf): void {
    this.#reads.keepOn(shelf);
  }

  async getStorage(block: BlockId, name: unknown, ...keys: unknown[]): Promise<unknown> {
    const { item, decode } = await this.#find(block, "storage", name);
    if (keys.length !== item.keys.length) throw wrongKeyCount(item, keys, String(name));
    return this.#value(block, item, storageKey(item, keys, String(name), this.#tools.codec.hashes), decode);
  }

  async getStorageMany(block: BlockId, name: unknown, keyLists: unknown): Promise<unknown[]> {
    if (!Array.isArray(keyLists) || !keyLists.every(Array.isArray)) {
      throw new SluiceError(`getStorageMany takes a list with a list of keys for each value, not ${show(keyLists)}.`);
    }
    return Promise.all(keyLists.map((keys) => this.getStorage(block, name, ...keys)));
  }

  async getEntries(block: BlockId, name: unknown, ...keys: unknown[]): Promise<Entry[]> {
    const all: Entry[] = [];
    for (let after: string | undefined; ;) {
      const { entries, next } = await this.getEntryPage(block, name, { keys, after });
      all.push(...entries);
      if ((after = next) === undefined) return all;
    }
  }

  async getEntryPage(block: BlockId, name: unknown, options: unknown): Promise<EntryPage> {
    const given = readOptions(options, "The options of getEntryPage", ["keys", "limit", "after"]);
    const { keys = [], limit = MAX_PAGE_KEYS, after } = given;
    if (!Array.isArray(keys)) throw new SluiceError(`"keys" must be an array, not ${show(keys)}.`);
    if (!Number.isInteger(limit) || Number(limit) < 1 || Number(limit) > MAX_PAGE_KEYS) {
      throw new SluiceError(`"limit" must be from 1 to ${MAX_PAGE_KEYS}, not ${show(limit)}.`);
    }
    if (after !== undefined && !isHex(after))
      throw new SluiceError(`"after" must be a page's "next", not ${show(after)}.`);
    const { codec } = this.#tools;
    const { item, decode } = await this.#find(block, "storage", name);
    if (keys.length >= item.keys.length) {
      throw new SluiceError(`${String(name)} has only one value for these keys.`, { hint: "Use getStorage." });
    }
    const prefix = storageKey(item, keys, String(name), codec.hashes);
    const found = await this.#ask(block, ["state_getKeysPaged", prefix, limit, after ?? prefix]);
    if (!Array.isArray(found) || !found.every(isHex))
      throw new SluiceError(`The node's keys of ${String(name)} are malformed.`);
    const entries = found.map(async (key) => {
      return { keys: decode(() => decodeKeys(item, key, codec)), value: await this.#value(block, item, key, decode) };
    });
    return { entries: await Promise.all(entries), next: found.length === limit ? found.at(-1) : undefined };
  }

  async getConstant(block: BlockId, name: unknown): Promise<unknown> {
    const { item, decode } = await this.#find(block, "constant", name);
    return decode(() => this.#tools.codec.decoders.whole(item.type, item.bytes));
  }

  async callApi(block: BlockId, name: unknown, ...args: unknown[]): Promise<unknown> {
    const { item, decode } = await this.#find(block, "api", name);
    if (args.length > item.inputs.length) {
      throw new SluiceError(`${String(name)} takes ${item.inputs.length} arguments, and was given ${args.length}.`);
    }
    const input = item.inputs.map((one, i) => encode(one.type, args[i], `The argument ${one.name} of ${String(name)}`));
    const output = await this.#callRuntime(block, String(name).replace(".", "_"), Buffer.concat(input));
    return decode(() => this.#tools.codec.decoders.whole(item.output, output));
  }

  async rpc(block: BlockId, method: unknown, ...params: unknown[]): Promise<unknown> {
    if (typeof method !== "string") throw new SluiceError(`An RPC method's name is a string, not ${show(method)}.`);
    const json = JSON.stringify(params, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
    // The answer is shared with other readers.
    return structuredClone(await this.#ask(block, [method, ...(JSON.parse(json) as unknown[])]));
  }

  async queryContract(block: BlockId, options: unknown): Promise<unknown> {
    const given = readOptions(options, "The options of queryContract", [
      "contract",
      "address",
      "message",
      "args",
      "sender",
    ]);
    const { chain, codec } = this.#tools;
    const contracts = chain.source.own.contracts.filter((one) => one.kind === "ink");
    const contract = contracts.find(({ name }) => name === given.contract);
    if (contract === undefined) {
      const hint = listNames(
        "It has",
        contracts.map(({ name }) => name),
      );
      throw new SluiceError(`Chain ${chain.id} has no ink! contract ${show(given.contract)}.`, { hint });
    }
    const abi = inkAbiOf(contract);
    const message = abi.messages.find(({ label }) => label === given.message);
    if (message === undefined) {
      const hint = listNames(
        "It has",
        abi.messages.map(({ label }) => label),
      );
      throw new SluiceError(`${contract.name} has no message ${show(given.message)}.`, { hint });
    }
    const runtime = await this.#runtime(block);
    const query = { title: `${contract.name}.${message.label}`, message, runtime };
    const { address, args = {}, sender = address } = given;
    const output = await this.#callRuntime(block, "ContractsApi_call", inkQueryInput(query, { address, sender, args }));
    return inkQueryResult(query, output, codec.decoders, block.number);
  }

  async #runtime(block: BlockId): Promise<NodeRuntime> {
    const version = parseVersion(await this.#ask(block, ["state_getRuntimeVersion"]));
    return this.#asSource(() => this.#tools.runtimes.load(version, block, false));
  }

  /** Like a fetch that fails, it ends the run and never settles, so that no handler can catch the failure. */
  async #asSource<Value>(work: () => Value): Promise<Awaited<Value>> {
    const run = this.#run;
    try {
      return await this.#scope.runInAsyncScope(work);
    } catch (error) {
      if (run === undefined) throw error;
      run.fail(error);
      return new Promise<never>(() => {});
    }
  }

  async #find<Kind extends "storage" | "constant" | "api">(
    block: BlockId,
    kind: Kind,
    name: unknown,
  ): Promise<{ item: Named[Kind]; decode: <Value>(read: () => Value) => Value }> {
    const { chain, known } = this.#tools;
    const runtime = await this.#runtime(block);
    const item = runtime.metadata.named[kind].get(String(name));
    if (item === undefined) {
      const isUndescribed = kind === "api" && runtime.metadata.version < 15;
      throw new SluiceError(
        `At block ${block.number}, runtime ${describeRuntime(runtime)} has no ${kind} ${show(name)}.`,
        {
          hint: isUndescribed
            ? 'Metadata describes runtime APIs from v15. Use rpc("state_call", "Api_method", hex).'
            : undefined,
        },
      );
    }
    await this.#asSource(() => known.requireShape(kind, String(name), runtime, block.number));
    return { item, decode: (read) => decoding({ chainId: chain.id, ...block, runtime }, String(name), read) };
  }

  async #value(
    block: BlockId,
    entry: StorageEntry,
    key: string,
    decode: (read: () => unknown) => unknown,
  ): Promise<unknown> {
    const stored = await this.#ask(block, key);
    const bytes = typeof stored === "string" ? fromHex(stored) : entry.fallback;
    return bytes && decode(() => this.#tools.codec.decoders.whole(entry.value, bytes));
  }

  async #callRuntime(block: BlockId, method: string, input: Buffer): Promise<Buffer> {
    const output = await this.#ask(block, ["state_call", method, toHex(input)]);
    if (isHex(output)) return fromHex(output);
    throw new SluiceError(`The node's answer to ${method} is malformed.`);
  }

  async #ask({ number, hash }: BlockId, query: Query): Promise<unknown> {
    const answer = await this.#reads.read({ number, hash }, query);
    if ("result" in answer) return answer.result;
    throw new SluiceError(
      `At block ${number}, ${query[0] === "state_call" ? query[1] : query[0]} failed: the node ${answer.refusal}.`,
    );
  }
}
