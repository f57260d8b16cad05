// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
export type Saver_t = {
  readonly id: string;
  readonly total: bigint;
  readonly nickname?: string | undefined | null;
  readonly branch: string;
};
export type Branch_t = {
  readonly id: string;
};
export type Profile_t = {
  readonly id: string;
  readonly saver_id: string;
};
export type Model = {
  readonly chainId: 1;
  readonly entities: {
    readonly Saver: Saver_t;
    readonly Branch: Branch_t;
    readonly Profile: Profile_t;
  };
  readonly indexed: {
    readonly Saver: "branch";
    readonly Branch: never;
    readonly Profile: "saver_id";
  };
  readonly enums: {};
  readonly contracts: {
    readonly Vault: {
      readonly Deposit: {
        readonly params: {
          readonly from: string;
          readonly amount: bigint;
        };
        readonly filter: {
          readonly from?: $envio.internal.core.OneOrMany<string>;
        };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
          readonly transactionIndex: number;
        };
        readonly labels: {
          readonly Saver: { readonly one: "depositor"; readonly many: never };
        };
      };
      readonly Opened: {
        readonly params: {
          readonly vault: string;
        };
        readonly filter: { readonly [parameter: string]: never };
        readonly block: {
          readonly number: number;
          /** Seconds since 1970. */
          readonly timestamp: number;
          readonly hash: string;
        };
        readonly transaction: {
          readonly hash: string;
          readonly transactionIndex: number;
        };
        readonly labels: {};
      };
    };
  };
  readonly relations: {
    readonly Saver: {
      readonly branch: { readonly entity: "Branch"; readonly value: Branch_t };
    };
    readonly Branch: {};
    readonly Profile: {};
  };
};
