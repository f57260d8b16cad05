import type { Field, PalletItem, ScaleType } from "../scale/types.js";

/** What a runtime says of itself, in one form for all versions of the format. Names are `Pallet.Item`. */
export type Metadata = {
  readonly version: number;
  /** By `itemKey`. */
  readonly events: ReadonlyMap<number, PalletItem>;
  readonly errors: ReadonlyMap<number, PalletItem>;
  readonly call: Extract<ScaleType, { kind: "call" }>;
  readonly named: { readonly [Kind in keyof Named]: ReadonlyMap<string, Named[Kind]> };
  readonly extrinsic: {
    readonly address: ScaleType;
    readonly signature: ScaleType;
    /** By the version of the set. Signed extrinsics use 0. */
    readonly extensions: ReadonlyMap<number, readonly Field[]>;
  };
};

/** Each has a `type`, which covers all that a handler passes in or gets out. */
export type Named = {
  readonly event: PalletItem;
  readonly call: PalletItem;
  readonly storage: StorageEntry;
  readonly constant: Described & { readonly bytes: Buffer };
  readonly api: Described & { readonly inputs: readonly Field[]; readonly output: ScaleType };
};

export type Described = { readonly type: ScaleType; readonly docs: string };

export type StorageEntry = Described & {
  readonly prefix: string;
  readonly name: string;
  readonly keys: readonly { readonly hasher: Hasher; readonly type: ScaleType }[];
  readonly value: ScaleType;
  /** What an absent key stands for. Without it, the value is optional. */
  readonly fallback: Buffer | undefined;
};

/** In the order of their indexes in the metadata. */
export const HASHERS = [
  "blake2-128",
  "blake2-256",
  "blake2-128-concat",
  "twox-128",
  "twox-256",
  "twox-64-concat",
  "identity",
] as const;

export type Hasher = (typeof HASHERS)[number];

export type RuntimeVersion = { readonly specName: string; readonly specVersion: number };

export const describeRuntime = ({ specName, specVersion }: RuntimeVersion): string => `${specName} ${specVersion}`;
