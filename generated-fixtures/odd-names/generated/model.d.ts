// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
export type typeof_t = "void" | "undefined";
/**
 * Ends a comment *\/ export const injected = 1; /*
 *  / and starts a line with a slash, "quotes", `ticks` and \ marks.
 */
export type class_t = {
  readonly id: string;
  /** *\/ also: here; /* */
  readonly delete: typeof_t;
  readonly constructor_id: string | undefined;
  readonly default: Date[] | undefined;
};
export type Date_t = {
  readonly id: string;
  readonly at: Date;
};
export type Promise_t = {
  readonly id: string;
};
export type Model_t = {
  readonly id: string;
};
export type string_t = {
  readonly id: string;
};
export type handlerContext_t = {
  readonly id: string;
};
export type Model = {
  readonly chainId: 4294967296;
  readonly entities: {
    readonly class: class_t;
    readonly Date: Date_t;
    readonly Promise: Promise_t;
    readonly Model: Model_t;
    readonly string: string_t;
    readonly handlerContext: handlerContext_t;
  };
  readonly indexed: {
    readonly class: never;
    readonly Date: never;
    readonly Promise: never;
    readonly Model: never;
    readonly string: never;
    readonly handlerContext: never;
  };
  readonly enums: {
    readonly typeof: typeof_t;
  };
  readonly contracts: {
    readonly delete: {
      readonly new: {
        readonly params: {
          readonly class: string;
          readonly _1: bigint[][];
          /** The hash of the bytes32[]. */
          readonly constructor: string;
        };
        readonly filter: {
          readonly class?: $envio.internal.core.OneOrMany<string>;
          readonly constructor?: $envio.internal.core.OneOrMany<string>;
        };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {};
      };
      readonly $Quoted: {
        readonly params: {
          /** The hash of the string. */
          readonly function: string;
          readonly this: [boolean][];
        };
        readonly filter: {
          readonly function?: $envio.internal.core.OneOrMany<string>;
        };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {};
      };
    };
    readonly Promise: {
      readonly constructor: {
        readonly params: {
          readonly _0: bigint;
          readonly _1: bigint;
        };
        readonly filter: { readonly [parameter: string]: never };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {};
      };
    };
  };
};
