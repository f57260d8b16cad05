import { SluiceError } from "../../model/errors.js";
import { type Codec, loadCodec } from "../../sources/substrate/codec.js";
import type { Metadata } from "../../sources/substrate/metadata/metadata.js";
import { parseMetadata } from "../../sources/substrate/metadata/parse-metadata.js";
import type { MetadataFile } from "../../sources/substrate/metadata/saved-metadata.js";
import { TIMESTAMP_KEY } from "../../sources/substrate/node/answers.js";
import type { AnyCall, Fields } from "../../sources/substrate/payloads.js";
import { storageKey } from "../../sources/substrate/reads/storage-keys.js";
import { fromHex, toHex } from "../../sources/substrate/scale/cursor.js";
import { compact, encode, littleEndian, withLength } from "../../sources/substrate/scale/encode.js";
import type { PalletItem, ScaleType } from "../../sources/substrate/scale/types.js";
import { withZeros } from "../../sources/substrate/scale/zero.js";
import { hashOf, LocalNode, type LocalRuntime } from "./local-node.js";

/** Names are `Pallet.Item`, and values as handlers get them. What is left out is zero. */
export type SyntheticEvent = { readonly name: string; readonly params?: Fields; readonly topics?: readonly string[] };

export type SyntheticExtrinsic = {
  readonly signer?: string;
  readonly call: AnyCall;
  readonly events?: readonly SyntheticEvent[];
  /** `Pallet.Error`. It makes the extrinsic fail. */
  readonly error?: string;
  readonly fee?: bigint;
};

export type SyntheticBlock = {
  readonly extrinsics?: readonly SyntheticExtrinsic[];
  readonly initialization?: readonly SyntheticEvent[];
  readonly finalization?: readonly SyntheticEvent[];
  /** An undefined value removes the entry. */
  readonly storage?: readonly (readonly [name: string, keys: readonly unknown[], value: unknown])[];
  /** It executes the blocks after this one. */
  readonly upgrade?: LocalRuntime;
};

export type SyntheticOptions = { readonly ss58Prefix?: number; readonly startBlock?: number };

const FIRST_TIME_MS = 1_700_000_000_000n;
const BLOCK_TIME_MS = 6_000n;

/** `Balances.transfer`, as a call is within another's arguments. */
export function call(name: string, args: Fields = {}): AnyCall {
  const [pallet = "", own = ""] = name.split(".");
  return { pallet, name: own, args };
}

/** A made-up chain on a `LocalNode`, for demos and tests. Blocks hold what they are told to: no runtime checks it. */
export class SyntheticChain {
  readonly node: LocalNode;
  readonly codec: Codec;
  #metadata: Metadata;
  #signed = 0n;

  static async start(file: MetadataFile & LocalRuntime, options: SyntheticOptions = {}): Promise<SyntheticChain> {
    const { ss58Prefix = file.ss58Prefix ?? 42, startBlock = 0 } = options;
    const base = { number: Math.max(0, startBlock - 1) };
    const node = new LocalNode({
      runtime: file,
      genesisHash: file.genesisHash ?? hashOf(file.specName),
      ss58Prefix,
      base,
    });
    return new SyntheticChain(await node.start(), file, await loadCodec({ ss58Prefix, addressFormat: "checksum" }));
  }

  private constructor(node: LocalNode, runtime: LocalRuntime, codec: Codec) {
    this.node = node;
    this.codec = codec;
    this.#metadata = metadataOf(runtime);
  }

  /** The same address for the same name. */
  account(name: string, size: 20 | 32 = 32): string {
    return this.codec.formatAccount(hashOf(name).slice(2, 2 + 2 * size));
  }

  /** `Pallet.Error` as a value of `DispatchError`. */
  error(name: string): unknown {
    const [key] = find(this.#metadata.errors, name);
    return { type: "Module", value: { index: key >> 8, error: toHex(littleEndian(BigInt(key & 255), 4)) } };
  }

  addBlock({
    extrinsics = [],
    initialization = [],
    finalization = [],
    storage = [],
    upgrade,
  }: SyntheticBlock = {}): void {
    const now = FIRST_TIME_MS + BLOCK_TIME_MS * BigInt(this.node.head.number + 1);
    const all = [{ call: call("Timestamp.set", { now }) }, ...extrinsics];
    const records = [
      ...initialization.map((event) => this.#record(Buffer.of(2), event)),
      ...all.flatMap((extrinsic, index) => {
        const phase = Buffer.concat([Buffer.of(0), littleEndian(BigInt(index), 4)]);
        return eventsOf(extrinsic, this).map((event) => this.#record(phase, event));
      }),
      ...finalization.map((event) => this.#record(Buffer.of(1), event)),
    ];
    const encoded = all.map((extrinsic) => this.#extrinsic(extrinsic));
    if (upgrade !== undefined) this.#metadata = metadataOf(upgrade);
    const changes = storage.map(([name, keys, value]) => {
      const entry = this.#metadata.named.storage.get(name);
      if (entry === undefined) throw new SluiceError(`The runtime has no storage ${name}.`);
      return [
        storageKey(entry, keys, name, this.codec.hashes),
        value === undefined ? null : toHex(this.#encode(entry.value, value, name)),
      ];
    });
    this.node.push({
      extrinsics: encoded,
      events: toHex(Buffer.concat([compact(records.length), ...records])),
      storage: { [TIMESTAMP_KEY]: toHex(littleEndian(now, 8)), ...Object.fromEntries(changes) },
      runtime: upgrade,
    });
  }

  #encode(type: ScaleType, value: unknown, what: string): Buffer {
    return encode(type, withZeros(type, value, this.codec.formatAccount), what);
  }

  #record(phase: Buffer, { name, params, topics = [] }: SyntheticEvent): Buffer {
    const [key, { type }] = find(this.#metadata.events, name);
    const event = [Buffer.of(key >> 8, key & 255), this.#encode(type, params, name)];
    return Buffer.concat([phase, ...event, compact(topics.length), ...topics.map(fromHex)]);
  }

  #extrinsic({ signer, call: own }: SyntheticExtrinsic): string {
    const { address, signature, extensions } = this.#metadata.extrinsic;
    const body = this.#encode(this.#metadata.call, own, `${own.pallet}.${own.name}`);
    if (signer === undefined) return toHex(withLength(Buffer.concat([Buffer.of(0x04), body])));
    const seal = this.#encode(signature, undefined, "The signature");
    // So that no two have the same hash.
    seal.writeBigUInt64LE(++this.#signed, seal.length - 8);
    const from = this.#encode(address, address.kind === "enum" ? { type: "Id", value: signer } : signer, "The signer");
    const extra = (extensions.get(0) ?? []).map(({ name, type }) => this.#encode(type, undefined, name));
    return toHex(withLength(Buffer.concat([Buffer.of(0x84), from, seal, ...extra, body])));
  }
}

function eventsOf({ signer, events = [], error, fee }: SyntheticExtrinsic, chain: SyntheticChain): SyntheticEvent[] {
  const paid =
    fee === undefined
      ? []
      : [{ name: "TransactionPayment.TransactionFeePaid", params: { who: signer, actualFee: fee } }];
  const dispatchInfo = { weight: { refTime: 250_000_000n, proofSize: 3_500n } };
  const end =
    error === undefined
      ? { name: "System.ExtrinsicSuccess", params: { dispatchInfo } }
      : { name: "System.ExtrinsicFailed", params: { dispatchError: chain.error(error), dispatchInfo } };
  return [...events, ...paid, end];
}

function metadataOf(runtime: LocalRuntime): Metadata {
  return parseMetadata(fromHex(runtime.metadata), runtime.specName, { root: ".", runtime, typesBundle: undefined });
}

function find(items: ReadonlyMap<number, PalletItem>, name: string): [key: number, item: PalletItem] {
  for (const entry of items) if (`${entry[1].pallet}.${entry[1].name}` === name) return entry;
  throw new SluiceError(`The runtime has no ${name}.`);
}
