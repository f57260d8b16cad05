// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
export type Status_t = "OPEN" | "PAUSED";
/** A market in one token. */
export type Pool_t = {
  readonly id: string;
  readonly token: string;
  readonly status: Status_t;
  readonly fee: number;
  /** Unknown until the first swap. */
  readonly price: $envio.BigDecimal | undefined;
};
export type Swap_t = {
  readonly id: string;
  readonly pool_id: string;
  readonly amounts: bigint[];
  readonly share: number;
  readonly isFirst: boolean;
  readonly at: Date;
  readonly details: $envio.Json | undefined;
};
export type Model = {
  readonly chainId: 1 | 10;
  readonly entities: {
    readonly Pool: Pool_t;
    readonly Swap: Swap_t;
  };
  readonly indexed: {
    readonly Pool: "token";
    readonly Swap: "pool_id";
  };
  readonly enums: {
    readonly Status: Status_t;
  };
  readonly contracts: {
    readonly Factory: {
      readonly PoolCreated: {
        readonly params: {
          readonly token: string;
          readonly pool: string;
          readonly terms: [bigint, boolean];
        };
        readonly filter: {
          readonly token?: $envio.internal.core.OneOrMany<string>;
        };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
        };
      };
    };
    readonly Pool: {
      readonly Swap: {
        readonly params: {
          readonly sender: string;
          /** The hash of the string. */
          readonly note: string;
          readonly amounts: bigint[];
        };
        readonly filter: {
          readonly sender?: $envio.internal.core.OneOrMany<string>;
          readonly note?: $envio.internal.core.OneOrMany<string>;
        };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
          readonly baseFeePerGas: bigint | undefined;
        };
        readonly transaction: {
          readonly hash: string;
          readonly from: string | undefined;
        };
      };
      readonly Paused: {
        readonly params: undefined;
        readonly filter: { readonly [parameter: string]: never };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
        };
      };
    };
  };
  readonly calls: {
    readonly Pool: {
      readonly swap: {
        readonly params: {
          readonly to: string;
          readonly amounts: bigint[];
        };
        readonly result: [bigint, boolean];
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
        };
      };
    };
  };
};
