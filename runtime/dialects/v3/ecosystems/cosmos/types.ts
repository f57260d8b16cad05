// `indexer.cosmos`, in terms of what `.envio/cosmos.d.ts` says about a project. Types only.
import type * as held from "../../../../sources/cosmos/payloads.js";
import type {
  EcosystemBlockOptions,
  EcosystemContext,
  EcosystemOptions,
  EcosystemRegisterContext,
} from "../../types.js";

export type Model = {
  /** Every message that can be decoded, by type URL. */
  readonly types: object;
  /** By path, a `request` and a `response`. */
  readonly queries: object;
  readonly contract: string;
};

type TypeUrl<M extends Model> = keyof M["types"] & string;
type Path<M extends Model> = keyof M["queries"] & string;
type Part<M extends Model, P extends Path<M>, Key extends string> =
  M["queries"][P] extends Readonly<Record<Key, infer Type>> ? Type : never;

/** Those that a transaction can hold. */
type MessageUrl<M extends Model> = Exclude<Extract<TypeUrl<M>, `${string}.Msg${string}`>, `${string}Response`>;
type ExecuteUrl<M extends Model> = TypeUrl<M> & "/cosmwasm.wasm.v1.MsgExecuteContract";

type OneOrMore<T> = T | readonly T[];
type Scalar = string | number | bigint | boolean;

type Decoded<M extends Model, Url extends TypeUrl<M>> = Url extends unknown
  ? held.Decoded<Url, M["types"][Url]>
  : never;

/** Check `isDecoded`, and then `typeUrl` tells the type of `value`. */
export type Decoding<M extends Model> = Decoded<M, TypeUrl<M>> | held.Undecoded;

/** A list is any of its members. A list in the message matches if one of its members does. */
type Pattern<T> = T extends Uint8Array
  ? never
  : T extends readonly (infer Member)[]
    ? Pattern<Member>
    : T extends object
      ? OneOrMore<Where<T>>
      : OneOrMore<T extends bigint ? bigint | number : T extends boolean ? boolean : T>;

type Where<T> = { readonly [Key in keyof T]?: Pattern<NonNullable<T[Key]>> };

/** A message whose fields may be left out, and in which an `Any` may be given by its fields. */
type Loose<T> = T extends Uint8Array | Scalar | undefined
  ? T
  : T extends readonly (infer Member)[]
    ? readonly Loose<Member>[]
    : { readonly [Key in keyof T]?: Loose<T[Key]> };

type Written<T> = T extends held.Any
  ? { readonly typeUrl: string; readonly value: object }
  : T extends Uint8Array | Scalar | undefined
    ? T
    : T extends readonly (infer Member)[]
      ? readonly Written<Member>[]
      : { readonly [Key in keyof T]?: Written<T[Key]> };

export type Block = held.Block;

type Located = {
  /** Unique among the items of its kind on this chain. */
  readonly id: string;
  readonly block: Block;
};

type WithParams = held.Event & {
  /** The first value of each attribute. */
  readonly params: Readonly<Partial<Record<string, string>>>;
};

export type Transaction<M extends Model> = held.Transaction<Decoding<M>> & Located;

type MessageLinks<M extends Model> = held.MessagePlace &
  Located & {
    readonly transaction: held.Transaction<Decoding<M>>;
    /** What it emitted, with the messages inside it. */
    readonly events: readonly WithParams[];
  };

export type Message<M extends Model, Url extends TypeUrl<M>> = Decoded<M, Url> & MessageLinks<M>;

export type Event<M extends Model> = WithParams &
  Located & {
    /** Undefined for the block's own events. */
    readonly transaction: held.Transaction<Decoding<M>> | undefined;
    /** Undefined for those too, and for fee events. */
    readonly message: held.Message<Decoding<M>> | undefined;
  };

export type Reads<M extends Model> = {
  /**
   * The state at the end of the item's block. Throws an error with the chain's `code` if the chain refuses.
   * @example await context.chain.query("/cosmos.bank.v1beta1.Query/Balance", { address, denom: "uatom" })
   */
  query<P extends Path<M>>(path: P, request?: Loose<Part<M, P, "request">>): Promise<Part<M, P, "response">>;
  /** Like `query`, but undefined if the chain refuses, as it does when a thing is not found. */
  tryQuery<P extends Path<M>>(
    path: P,
    request?: Loose<Part<M, P, "request">>,
  ): Promise<Part<M, P, "response"> | undefined>;
  /** A CosmWasm smart query. `Answer` is not checked. */
  queryContract<Answer = unknown>(address: string, query: object | string): Promise<Answer>;
  /** Decodes a message that is packed in another. */
  decode(packed: held.Any): Decoding<M>;
};

export type Context<M extends Model> = EcosystemContext<Reads<M>>;

type Handler<M extends Model, Args> = (args: Args & { readonly context: Context<M> }) => Promise<void> | void;

type Options = EcosystemOptions & {
  /** Nothing before this block is handled. */
  readonly startBlock?: number;
};

type MessageOptions = Options & {
  /** Default: true, since the messages of a failed transaction had no effect. */
  readonly success?: boolean | "any";
};

type EventOptions<M extends Model> = Options & {
  readonly type?: OneOrMore<string>;
  /** By key, the values of which the event must have one. */
  readonly where?: Readonly<Record<string, OneOrMore<Scalar>>>;
  /** The type of the message that emitted it. */
  readonly messageType?: OneOrMore<MessageUrl<M> | (string & {})>;
  /** The CosmWasm contract that emitted it, by its name in the config. */
  readonly contract?: M["contract"];
  /** Default: "any", since a failed transaction still pays its fee. */
  readonly success?: boolean | "any";
};

export type Api<M extends Model> = {
  /** Runs before the block's other items. */
  onBlock(options: EcosystemBlockOptions, handler: Handler<M, { readonly block: Block }>): void;

  onTransaction(
    options: Options & {
      /** It must hold a message of this type. */
      readonly messageType?: OneOrMore<MessageUrl<M> | (string & {})>;
      /** Default: true. */
      readonly success?: boolean | "any";
    },
    handler: Handler<M, { readonly transaction: Transaction<M> }>,
  ): void;

  /** CosmWasm calls. */
  onMessage(
    options: MessageOptions & {
      readonly type?: ExecuteUrl<M>;
      readonly where?: Where<M["types"][ExecuteUrl<M>]>;
      readonly contract?: M["contract"];
      readonly method?: OneOrMore<string>;
    } & ({ readonly contract: M["contract"] } | { readonly method: OneOrMore<string> }),
    handler: Handler<M, { readonly message: Message<M, ExecuteUrl<M>> & { readonly wasm: held.WasmCall } }>,
  ): void;

  /** Messages whether or not they can be decoded: all, or those of types that have no `.proto`. */
  onMessage(
    options: MessageOptions &
      ({ readonly type?: undefined; readonly raw?: true } | { readonly type: OneOrMore<string>; readonly raw: true }),
    handler: Handler<M, { readonly message: Decoding<M> & MessageLinks<M> }>,
  ): void;

  /**
   * Messages of a type, also where they are inside a `MsgExec`.
   * @example indexer.cosmos.onMessage({ type: "/cosmos.bank.v1beta1.MsgSend" }, async ({ message, context }) => {})
   */
  onMessage<Url extends TypeUrl<M>>(
    options: MessageOptions & { readonly type: OneOrMore<Url>; readonly where?: Where<M["types"][NoInfer<Url>]> },
    handler: Handler<M, { readonly message: Message<M, Url> }>,
  ): void;

  /** Events of transactions and of blocks. */
  onEvent(options: EventOptions<M>, handler: Handler<M, { readonly event: Event<M> }>): void;

  /** Adds addresses to the config's contracts, with `context.chain.<Name>.add(address)`. */
  contractRegister(
    options: EventOptions<M>,
    handler: (args: {
      readonly event: Event<M>;
      readonly context: EcosystemRegisterContext<M["contract"], Reads<M>>;
    }) => Promise<void> | void,
  ): void;
};

type SimulatedEvent = { readonly type: string; readonly params?: Readonly<Record<string, Scalar>> };

type SimulatedValue<M extends Model, Url extends TypeUrl<M>> =
  Url extends ExecuteUrl<M>
    ? Written<Omit<M["types"][Url], "msg">> & { readonly msg?: unknown }
    : Written<M["types"][Url]>;

type SimulatedMessage<M extends Model> = { readonly events?: readonly SimulatedEvent[] } & (
  | { [Url in TypeUrl<M>]: { readonly typeUrl: Url; readonly value?: SimulatedValue<M, Url> } }[TypeUrl<M>]
  | { readonly typeUrl: string; readonly value: Uint8Array }
);

/** One transaction or, with `phase`, events of the block itself. */
export type Simulated<M extends Model> = {
  /** Default: the block of the entry before. */
  readonly block?: { readonly number?: number; readonly timestamp?: number };
  readonly transaction?: {
    readonly hash?: string;
    /** Any but 0 is a failure. */
    readonly code?: number;
    readonly memo?: string;
    readonly fee?: Loose<held.Fee>;
  };
  readonly messages?: readonly SimulatedMessage<M>[];
  /** Those that belong to no message. */
  readonly events?: readonly SimulatedEvent[];
  readonly phase?: "begin" | "end";
  /** Answers to queries from this block on, by path or by contract address: a response, or a function of the request. */
  readonly state?: Readonly<Record<string, unknown>>;
};
