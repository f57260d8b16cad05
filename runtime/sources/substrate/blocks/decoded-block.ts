import { SluiceError } from "../../../model/errors.js";
import type { Codec } from "../codec.js";
import { describeRuntime, type Metadata, type RuntimeVersion } from "../metadata/metadata.js";
import type { AnyEvent, Block, Extrinsic, Fields } from "../payloads.js";
import { Cursor, fromHex, ScaleError, toHex } from "../scale/cursor.js";
import { memberOf } from "../scale/types.js";
import { describeError } from "./dispatch-error.js";
import { type EventRecord, scanEvents, TOPIC_SIZE } from "./event-records.js";
import { accountOf, type ExtrinsicHead, readExtrinsicHead } from "./extrinsic-head.js";
import { type Dispatched, nestedCalls } from "./nested-calls.js";
import { originOf } from "./wrappers.js";

export type Runtime = RuntimeVersion & { readonly metadata: Metadata };

export type Header = {
  readonly number: number;
  readonly parentHash: string;
  readonly stateRoot: string;
  readonly extrinsicsRoot: string;
};

export type Body = { readonly header: Header; readonly extrinsics: readonly string[] };

/** `runtime` is the one that executed the block: its parent's. */
export type BlockPlace = {
  readonly chainId: number;
  readonly number: number;
  readonly hash: string;
  readonly runtime: Runtime;
};

/** Runs a decoder, and turns its failure into the error that stops the indexer. */
export function decoding<Value>({ chainId, number, runtime }: BlockPlace, what: string, decode: () => Value): Value {
  try {
    return decode();
  } catch (cause) {
    if (!(cause instanceof ScaleError)) throw cause;
    const subject = `Chain ${chainId}, block ${number}: ${what} cannot be decoded with runtime ${describeRuntime(runtime)}`;
    const hint =
      runtime.metadata.version < 14
        ? `Metadata v${runtime.metadata.version} has only the names of types. Define this runtime's in a file, and name that as the chain's "types_bundle" in the config.`
        : "The node's data does not fit its own metadata. Try another node, or a start_block after this block.";
    throw new SluiceError(`${subject}: ${cause.message}.`, { hint, cause });
  }
}

/** A block's events. All are checked at once, and each is decoded when it is first asked for. */
export class BlockEvents {
  readonly place: BlockPlace;
  readonly records: readonly EventRecord[];
  readonly codec: Codec;
  readonly #bytes: Buffer;
  readonly #decoded: { readonly event: AnyEvent; readonly topics: readonly string[] }[] = [];

  constructor(place: BlockPlace, bytes: Buffer, codec: Codec) {
    this.place = place;
    this.codec = codec;
    this.#bytes = bytes;
    this.records = decoding(place, "its events", () => scanEvents(bytes, place.runtime.metadata));
  }

  get({ index, item, at }: EventRecord): { readonly event: AnyEvent; readonly topics: readonly string[] } {
    return (this.#decoded[index] ??= decoding(this.place, `event ${index}`, () => {
      const cursor = new Cursor(this.#bytes, at);
      const params = this.codec.decoders.of(item.type)(cursor) as Fields;
      return {
        event: { index, pallet: item.pallet, name: item.name, params },
        topics: cursor.list(() => cursor.hex(TOPIC_SIZE)),
      };
    }));
  }
}

/** A block with its extrinsics, each decoded only as far as it is asked about. */
export class DecodedBlock {
  readonly events: BlockEvents;
  readonly body: Body;
  readonly block: Block;
  /** The bytes that the extrinsics decoded so far came from. */
  decodedBytes = 0;
  readonly #heads: ExtrinsicHead[] = [];
  readonly #extrinsics: Extrinsic[] = [];
  readonly #calls: Dispatched[][] = [];
  readonly #byPhase = new Map<number, EventRecord[]>();

  constructor(events: BlockEvents, body: Body) {
    this.events = events;
    this.body = body;
    for (const record of events.records) {
      if (this.#byPhase.get(record.phase)?.push(record) === undefined) this.#byPhase.set(record.phase, [record]);
    }
    const { number, hash, runtime } = events.place;
    const { parentHash } = body.header;
    this.block = { number, hash, parentHash, timestamp: this.#timestamp(), specVersion: runtime.specVersion };
  }

  recordsOf(phase: number): readonly EventRecord[] {
    return this.#byPhase.get(phase) ?? [];
  }

  head(index: number): ExtrinsicHead {
    const { place, codec } = this.events;
    return (this.#heads[index] ??= decoding(place, `extrinsic ${index}`, () =>
      readExtrinsicHead(fromHex(this.body.extrinsics[index] ?? ""), place.runtime.metadata, codec.decoders),
    ));
  }

  /** Undefined for a phase that has none. Hooks that run after the inherents have the next index, used or not. */
  extrinsicOf(phase: number): Extrinsic | undefined {
    return phase >= 0 && phase < this.body.extrinsics.length ? this.extrinsic(phase) : undefined;
  }

  extrinsic(index: number): Extrinsic {
    return (this.#extrinsics[index] ??= decoding(this.events.place, `extrinsic ${index}`, () => this.#decode(index)));
  }

  calls(index: number): readonly Dispatched[] {
    const { place, codec } = this.events;
    const { isSigned, address } = this.head(index);
    const tools = { metadata: place.runtime.metadata, codec };
    return (this.#calls[index] ??= nestedCalls(
      this.extrinsic(index),
      isSigned ? originOf(address) : { type: "None" },
      tools,
    ));
  }

  #args({ bytes, item, at }: ExtrinsicHead): Fields {
    return this.events.codec.decoders.whole(item.type, bytes.subarray(at)) as Fields;
  }

  #timestamp(): number {
    for (const index of this.body.extrinsics.keys()) {
      const head = this.head(index);
      if (head.isSigned) break;
      if (head.item.pallet !== "Timestamp" || head.item.name !== "set") continue;
      return Math.floor(Number(decoding(this.events.place, `extrinsic ${index}`, () => this.#args(head)).now) / 1000);
    }
    return 0;
  }

  #decode(index: number): Extrinsic {
    const { place, codec } = this.events;
    const head = this.head(index);
    const call = { pallet: head.item.pallet, name: head.item.name, args: this.#args(head) };
    const events = this.recordsOf(index).map((record) => this.events.get(record).event);
    const end = events.findLast(({ pallet, name }) => pallet === "System" && /^Extrinsic(Success|Failed)$/.test(name));
    if (end === undefined) throw new ScaleError("no event says whether it succeeded");
    const [success, reported] = [end.name === "ExtrinsicSuccess", Object.values(end.params)];
    const paid = events.find(({ pallet, name }) => pallet === "TransactionPayment" && name === "TransactionFeePaid");
    const fee = paid?.params.actualFee;
    this.decodedBytes += head.bytes.length;
    return {
      index,
      hash: toHex(codec.hashes["blake2-256"](head.bytes)),
      signer: accountOf(head.address),
      call,
      success,
      error: success ? undefined : describeError(reported[0], place.runtime.metadata),
      fee: typeof fee === "bigint" || typeof fee === "number" ? BigInt(fee) : undefined,
      weight: weightOf(memberOf(reported.at(-1), "weight")),
      events,
    };
  }
}

/** A weight was one number before it had a proof size. */
function weightOf(weight: unknown): Extrinsic["weight"] {
  const [refTime, proofSize] = [memberOf(weight, "refTime") ?? weight, memberOf(weight, "proofSize")];
  if (typeof refTime !== "bigint" && typeof refTime !== "number") return undefined;
  return { refTime: BigInt(refTime), proofSize: typeof proofSize === "bigint" ? proofSize : undefined };
}
