// What handlers get. The generated types narrow the names, `params` and `args`.

export type Fields = { readonly [name: string]: unknown };

export type Block = {
  readonly number: number;
  readonly hash: string;
  readonly parentHash: string;
  /** Seconds since 1970, and 0 for a block with no `Timestamp.set`. */
  readonly timestamp: number;
  /** Of the runtime that executed the block. */
  readonly specVersion: number;
};

export type BlockPayload = Block & {
  readonly chainId: number;
  readonly stateRoot: string;
  readonly extrinsicsRoot: string;
  readonly extrinsicCount: number;
  readonly eventCount: number;
};

export type AnyCall = { readonly pallet: string; readonly name: string; readonly args: Fields };

export type AnyEvent = {
  /** Among all events of the block. */
  readonly index: number;
  readonly pallet: string;
  readonly name: string;
  readonly params: Fields;
};

export type DispatchError = {
  /** Undefined for an error that is not a pallet's, such as `BadOrigin` or `Token.FundsUnavailable`. */
  readonly pallet: string | undefined;
  readonly name: string;
  readonly docs: string;
};

export type Extrinsic = {
  /** With the block's number, it identifies the extrinsic. The hash need not be unique. */
  readonly index: number;
  readonly hash: string;
  readonly signer: string | undefined;
  readonly call: AnyCall;
  readonly success: boolean;
  readonly error: DispatchError | undefined;
  /** With the tip. Undefined where the runtime emitted no `TransactionPayment.TransactionFeePaid`. */
  readonly fee: bigint | undefined;
  readonly weight: { readonly refTime: bigint; readonly proofSize: bigint | undefined } | undefined;
  readonly events: readonly AnyEvent[];
};

export type ExtrinsicPayload = Extrinsic & { readonly chainId: number; readonly block: Block };

export type EventPayload = AnyEvent & {
  readonly chainId: number;
  readonly topics: readonly string[];
  readonly block: Block;
  /** Undefined for an event of the block's initialization or finalization. */
  readonly extrinsic: Extrinsic | undefined;
};

/** `Other` is a collective, a parachain, or an account that is given by its index. */
export type Origin =
  | { readonly type: "Signed"; readonly value: string }
  | { readonly type: "Root" | "None" }
  | { readonly type: "Other"; readonly value: unknown };

/**
 * `undone`: a call around it failed, so it had no effect. `skipped`: it never ran, as its batch was interrupted or its
 * multisig lacks approvals. `unknown`: the extrinsic's events do not show which call they belong to.
 */
export type Outcome = "succeeded" | "failed" | "undone" | "skipped" | "unknown";

/** How a call went, which may differ from how its extrinsic did. */
export type Dispatch = {
  /** Its place at each level of nesting. Empty for the extrinsic's own call. */
  readonly path: readonly number[];
  readonly origin: Origin;
  /** The account that it ran as, if the origin is one. */
  readonly sender: string | undefined;
  readonly outcome: Outcome;
  /** Undefined where the outcome is `unknown`. */
  readonly success: boolean | undefined;
  /** Set where the outcome is `failed`, and the chain says why. */
  readonly error: DispatchError | undefined;
};

type Within = { readonly chainId: number; readonly block: Block; readonly extrinsic: Extrinsic };

export type CallPayload = AnyCall & Dispatch & Within;

export type EthereumTransaction = {
  /** Ethereum's hash, which is not the extrinsic's. */
  readonly hash: string;
  readonly from: string;
  readonly to: string;
};

export type ContractEventPayload = Pick<EventPayload, "chainId" | "index" | "params" | "block" | "extrinsic"> & {
  readonly contractName: string;
  readonly eventName: string;
  readonly srcAddress: string;
  /** The account whose call led to the event. */
  readonly sender: string | undefined;
};

export type EvmLogPayload = ContractEventPayload & {
  /** Among the block's logs. */
  readonly logIndex: number;
  /** Undefined for a log of no Ethereum transaction, such as one from the pallet call `EVM.call`. */
  readonly transaction: EthereumTransaction | undefined;
};

export type ContractCallBase = Dispatch &
  Within & {
    readonly contractName: string;
    readonly address: string;
    readonly value: bigint;
    /** The first four bytes of `data`, or as many as it has. */
    readonly selector: string;
    readonly data: string;
  };

export type Decoded<Name = string, Args = Fields> = {
  readonly isDecoded: true;
  readonly callName: Name;
  readonly args: Args;
};

/** The data fits nothing that the contract has. `callName` is set if at least the selector is known. */
export type Undecoded<Name = string> = {
  readonly isDecoded: false;
  readonly callName: Name | undefined;
  readonly args?: undefined;
};

export type ContractCallPayload = ContractCallBase & (Decoded | Undecoded);

export type EvmCallBase = ContractCallBase & { readonly transaction: EthereumTransaction };

export type InstantiationBase = Pick<EventPayload, "chainId" | "index" | "block" | "extrinsic"> & {
  readonly contractName: string;
  readonly address: string;
  /** The account or contract that deployed it. */
  readonly sender: string;
  /** These two are undefined where a contract deployed it, as that is no call of an extrinsic. */
  readonly codeHash: string | undefined;
  readonly data: string | undefined;
};

/** `callName` is the constructor's. */
export type InstantiationPayload = InstantiationBase & (Decoded | Undecoded);
