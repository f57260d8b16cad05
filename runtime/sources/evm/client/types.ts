// Users' compilers read this file, some of them older than viem allows. So it says itself what viem's values are.

export type Hex = `0x${string}`;

export type ReadError = {
  /** `empty`: no data came back, as where there is no contract. `undecodable`: the data does not fit the ABI. */
  readonly kind: "reverted" | "empty" | "undecodable";
  readonly message: string;
  /** What the call gave back. */
  readonly data: Hex;
  /** `Error`, `Panic`, or a custom error that the ABI has. */
  readonly errorName?: string;
  readonly args?: readonly unknown[];
};

/** What the chain says to a call. A node's own trouble is never one: the read is made again. */
export type ReadResult<Value> =
  | { readonly status: "success"; readonly result: Value; readonly error?: undefined }
  | { readonly status: "failure"; readonly result?: undefined; readonly error: ReadError };

type Side = "in" | "out";
type SmallInteger = `${"u" | ""}int${8 | 16 | 24 | 32 | 40 | 48}`;

type Scalar<Type, S extends Side> = Type extends SmallInteger
  ? number | (S extends "in" ? bigint : never)
  : Type extends `${"u" | ""}int${string}`
    ? bigint
    : Type extends "bool"
      ? boolean
      : Type extends "address" | `bytes${string}`
        ? S extends "in"
          ? string
          : Hex
        : Type extends "string"
          ? string
          : unknown;

type Values<Parameters, S extends Side> = { readonly [Place in keyof Parameters]: Value<Parameters[Place], S> };

/** An object where every component has a name. */
type Tuple<Components, S extends Side> = Components extends readonly { readonly name: string }[]
  ? "" extends Components[number]["name"]
    ? Values<Components, S>
    : { readonly [Component in Components[number] as Component["name"]]: Value<Component, S> }
  : Values<Components, S>;

type Element<Parameter, Type, S extends Side> = Parameter extends { readonly components: infer Components }
  ? Tuple<Components, S>
  : Scalar<Type, S>;

type Lists<Rest, Of> = Rest extends `${string}[${infer More}` ? readonly Lists<More, Of>[] : readonly Of[];

type Value<Parameter, S extends Side> = Parameter extends { readonly type: infer Type }
  ? Type extends `${infer Base}[${infer Rest}`
    ? Lists<Rest, Element<Parameter, Base, S>>
    : Element<Parameter, Type, S>
  : unknown;

type Abi = readonly unknown[];

type Functions<A extends Abi, Name = string> = Extract<A[number], { readonly type: "function"; readonly name: Name }>;

/** An ABI that is not `as const` tells the compiler nothing. */
type IfKnown<A extends Abi, Known, Otherwise> = [Functions<A>] extends [never] ? Otherwise : Known;

type NameOf<Entry> = Entry extends { readonly name: infer Name extends string } ? Name : never;

type ArgumentsOf<Entry> = Entry extends { readonly inputs: infer Inputs }
  ? Inputs extends readonly []
    ? { readonly args?: readonly [] }
    : { readonly args: Values<Inputs, "in"> }
  : never;

type OutputOf<Entry> = Entry extends { readonly outputs: infer Outputs }
  ? Outputs extends readonly []
    ? undefined
    : Outputs extends readonly [infer Only]
      ? Value<Only, "out">
      : Values<Outputs, "out">
  : never;

type ResultOf<A extends Abi, Name> = ReadResult<IfKnown<A, OutputOf<Functions<A, Name>>, unknown>>;

type Read<A extends Abi, Name> = {
  readonly address: string;
  readonly abi: A;
  readonly functionName: Name;
  /** The caller. */
  readonly account?: string;
};

type AnyArguments = { readonly args?: readonly unknown[] };
type OfAccount = { readonly address: string };

/** These have all that viem's have. The types name the common part. */
type Block = {
  readonly number: bigint;
  readonly hash: Hex;
  readonly parentHash: Hex;
  readonly timestamp: bigint;
  readonly miner: Hex;
  readonly gasLimit: bigint;
  readonly gasUsed: bigint;
  readonly baseFeePerGas: bigint | null;
  readonly transactions: readonly Hex[];
};

type Transaction = {
  readonly hash: Hex;
  readonly transactionIndex: number;
  readonly from: Hex;
  readonly to: Hex | null;
  readonly value: bigint;
  readonly input: Hex;
  readonly nonce: number;
  readonly gas: bigint;
  readonly gasPrice?: bigint;
};

type Receipt = Pick<Transaction, "transactionIndex" | "from" | "to"> & {
  readonly transactionHash: Hex;
  readonly status: "success" | "reverted";
  readonly contractAddress: Hex | null;
  readonly gasUsed: bigint;
  readonly effectiveGasPrice: bigint;
  readonly logs: readonly {
    readonly address: Hex;
    readonly topics: [Hex, ...Hex[]] | [];
    readonly data: Hex;
    readonly logIndex: number;
  }[];
};

/** Reads the chain as it stood at the end of the handler's block. */
export type Client = {
  /**
   * @example
   * const { result: decimals = 18 } = await context.client.readContract({ address, abi, functionName: "decimals" });
   */
  readonly readContract: <A extends Abi, Name extends IfKnown<A, NameOf<Functions<A>>, string>>(
    parameters: Read<A, Name> & IfKnown<A, ArgumentsOf<Functions<A, Name>>, AnyArguments>,
  ) => Promise<ResultOf<A, Name>>;
  /** Several of `readContract`. It needs no Multicall contract, so it works at any block. */
  readonly multicall: <
    Name extends string,
    Reads extends readonly (Read<Abi, Name> & AnyArguments)[] | [],
  >(parameters: {
    readonly contracts: Reads;
  }) => Promise<{
    -readonly [Place in keyof Reads]: Reads[Place] extends Read<infer A, infer Called> ? ResultOf<A, Called> : never;
  }>;
  readonly call: (parameters: {
    readonly to: string;
    readonly data?: string;
    readonly account?: string;
    readonly value?: bigint;
  }) => Promise<ReadResult<Hex>>;
  readonly getBalance: (parameters: OfAccount) => Promise<bigint>;
  readonly getTransactionCount: (parameters: OfAccount) => Promise<number>;
  /** Undefined where there is no contract. */
  readonly getCode: (parameters: OfAccount) => Promise<Hex | undefined>;
  readonly getStorageAt: (parameters: OfAccount & { readonly slot: string | bigint }) => Promise<Hex>;
  readonly getBlock: () => Promise<Block>;
  /** Undefined unless it is in the handler's block. */
  readonly getTransaction: (parameters: { readonly hash: string }) => Promise<Transaction | undefined>;
  /** Undefined unless the transaction is in the handler's block. */
  readonly getTransactionReceipt: (parameters: { readonly hash: string }) => Promise<Receipt | undefined>;
};

type Stub<Parameters> = (parameters: Parameters, block: { readonly number: number }) => unknown;

/** A test's answers. `readContract` and `call` return the value itself, and throw in order to revert. */
export type ClientStubs = {
  readonly readContract?: Stub<Read<Abi, string> & AnyArguments>;
} & { readonly [Action in Exclude<keyof Client, "readContract" | "multicall">]?: Stub<Parameters<Client[Action]>[0]> };
