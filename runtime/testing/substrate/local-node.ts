import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { type WebSocket, WebSocketServer } from "ws";
import { messageOf } from "../../model/errors.js";
import { isJsonObject, parseJson } from "../../sources/rpc/json.js";
import type { RuntimeVersion } from "../../sources/substrate/metadata/metadata.js";
import { EVENTS_KEY } from "../../sources/substrate/node/answers.js";

export type LocalRuntime = RuntimeVersion & {
  readonly metadata: string;
  readonly apis?: readonly (readonly [id: string, version: number])[];
};

/** All in hex, as a node gives it. */
export type RawBlock = {
  readonly hash?: string;
  readonly extrinsics: readonly string[];
  readonly events: string | null;
  /** What the block changed. Null removes a key. */
  readonly storage?: Readonly<Record<string, string | null>>;
  /** A new runtime in the block's state, which executes the next one. */
  readonly runtime?: LocalRuntime | undefined;
};

export type LocalNodeOptions = {
  readonly runtime: LocalRuntime;
  readonly genesisHash: string;
  readonly ss58Prefix?: number | undefined;
  /** The empty block that the first one follows. Default: genesis. The node has none between the two. */
  readonly base?: { readonly number: number; readonly hash?: string };
};

type Held = RawBlock & {
  readonly number: number;
  readonly hash: string;
  readonly runtime: LocalRuntime;
  readonly parent?: Held;
};

type Method = (...params: never[]) => unknown;

const ZERO_HASH = `0x${"00".repeat(32)}`;

/** A stand-in for a Substrate node, on loopback, over HTTP and WebSocket. It serves the blocks it is given, and runs nothing. */
export class LocalNode {
  url = "";
  /** How far the finalized block is behind the head. */
  finalityLag = 1;
  /** By method, the calls so far. */
  readonly requests = new Map<string, number>();
  /** A test can add methods, or replace them. What one throws is its error. */
  readonly methods: Record<string, Method>;
  readonly #chain: Held[];
  readonly #byHash = new Map<string, Held>();
  readonly #subscribers = new Set<WebSocket>();
  readonly #http = createServer((request, response) => {
    text(request).then(
      (body) => response.end(this.#answer(body)),
      () => {},
    );
  });
  readonly #sockets = new WebSocketServer({ server: this.#http }).on("connection", (socket) => {
    socket.on("message", (data) => {
      if (data.toString().includes("subscribeNewHeads")) this.#subscribers.add(socket);
      socket.send(this.#answer(data.toString()));
    });
    socket.on("close", () => this.#subscribers.delete(socket)).on("error", () => {});
  });

  constructor({ runtime, genesisHash, ss58Prefix, base = { number: 0 } }: LocalNodeOptions) {
    const { number, hash = number === 0 ? genesisHash : hashOf(`${genesisHash} ${number}`) } = base;
    const first = { number, hash, runtime, extrinsics: [], events: null };
    this.#chain = [first];
    this.#byHash.set(hash, first);
    this.methods = {
      system_properties: () => ({ ss58Format: ss58Prefix }),
      chain_subscribeNewHeads: () => "heads",
      chain_getBlockHash: (height: number = this.head.number) =>
        Number(height) === 0 ? genesisHash : (this.#chain[Number(height) - number]?.hash ?? null),
      chain_getFinalizedHead: () => (this.#chain.at(-1 - this.finalityLag) ?? first).hash,
      chain_getHeader: (at?: string) => headerOf(this.#at(at)),
      chain_getBlock: (at?: string) => ({
        block: { header: headerOf(this.#at(at)), extrinsics: this.#at(at).extrinsics },
      }),
      state_getMetadata: (at?: string) => this.#at(at).runtime.metadata,
      state_getRuntimeVersion: (at?: string) => {
        const { specName, specVersion, apis = [] } = this.#at(at).runtime;
        return { specName, specVersion, apis };
      },
      state_getStorage: (key: string, at?: string) => valueAt(this.#at(at), key),
      state_queryStorageAt: (keys: string[], at?: string) => {
        const block = this.#at(at);
        return [{ block: block.hash, changes: keys.map((key) => [key, valueAt(block, key)]) }];
      },
      state_getKeysPaged: (prefix: string, count: number, after: string, at?: string) =>
        keysAt(this.#at(at))
          .filter((key) => key.startsWith(prefix) && key > after)
          .slice(0, count),
    };
  }

  get head(): { readonly number: number; readonly hash: string } {
    return this.#at(undefined);
  }

  get socketUrl(): string {
    return this.url.replace("http", "ws");
  }

  async start(): Promise<this> {
    await once(this.#http.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
    return this;
  }

  push(block: RawBlock): void {
    const parent = this.#at(undefined);
    const { hash = hashOf(`${parent.hash} ${this.#byHash.size}`), runtime = parent.runtime } = block;
    const held = { ...block, number: parent.number + 1, hash, runtime, parent };
    this.#chain.push(held);
    this.#byHash.set(hash, held);
    const notice = {
      jsonrpc: "2.0",
      method: "chain_newHead",
      params: { subscription: "heads", result: headerOf(held) },
    };
    for (const socket of this.#subscribers) socket.send(JSON.stringify(notice));
  }

  /** Makes this block the head. Those after it can still be asked for by their hashes. */
  rewind(toBlock: number): void {
    while (this.head.number > toBlock && this.#chain.length > 1) this.#chain.pop();
  }

  dropConnections(): void {
    for (const socket of this.#sockets.clients) socket.terminate();
    this.#http.closeAllConnections();
  }

  async stop(): Promise<void> {
    const closed = once(this.#http.close(), "close");
    this.dropConnections();
    await closed;
  }

  #at(hash: string | undefined): Held {
    const block = hash == null ? this.#chain.at(-1) : this.#byHash.get(hash);
    if (block === undefined)
      throw new Error(`Client error: UnknownBlock: Header was not found in the database: ${hash}`);
    return block;
  }

  #answer(body: string): string {
    const json = parseJson(body);
    return JSON.stringify(Array.isArray(json) ? json.map((call) => this.#answerOne(call)) : this.#answerOne(json));
  }

  #answerOne(call: unknown): object {
    const { id = null, method, params } = isJsonObject(call) ? call : ({} as Record<string, unknown>);
    const name = String(method);
    this.requests.set(name, (this.requests.get(name) ?? 0) + 1);
    const run = Object.hasOwn(this.methods, name) ? this.methods[name] : undefined;
    if (run === undefined) return { jsonrpc: "2.0", id, error: { code: -32601, message: "Method not found" } };
    try {
      return { jsonrpc: "2.0", id, result: Reflect.apply(run, undefined, Array.isArray(params) ? params : []) };
    } catch (error) {
      return { jsonrpc: "2.0", id, error: { code: 4003, message: messageOf(error) } };
    }
  }
}

export const hashOf = (seed: string): string => `0x${createHash("sha256").update(seed).digest("hex")}`;

function headerOf({ number, parent }: Held): object {
  const roots = { stateRoot: ZERO_HASH, extrinsicsRoot: ZERO_HASH };
  return { parentHash: parent?.hash ?? ZERO_HASH, number: `0x${number.toString(16)}`, ...roots, digest: { logs: [] } };
}

function valueAt(block: Held, key: string): string | null {
  if (key === EVENTS_KEY) return block.events;
  for (let held: Held | undefined = block; held !== undefined; held = held.parent) {
    const value = held.storage?.[key];
    if (value !== undefined) return value;
  }
  return null;
}

function keysAt(block: Held): string[] {
  const values = new Map<string, string | null>();
  for (let held: Held | undefined = block; held !== undefined; held = held.parent) {
    for (const [key, value] of Object.entries(held.storage ?? {})) if (!values.has(key)) values.set(key, value);
  }
  return [...values].flatMap(([key, value]) => (value === null ? [] : [key])).sort();
}
