// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
import type * as $model from "./types.js";
export type Tier_t = "SMALL" | "LARGE";
export type Vault_t = {
  readonly id: string;
  readonly owner: string;
  readonly tier: Tier_t;
  readonly total: bigint;
  readonly receipts: readonly string[];
};
export type Address_t = {
  readonly id: number;
};
export type Model = {
  readonly chainId: 1;
  readonly entities: {
    readonly Vault: Vault_t;
    readonly Address: Address_t;
  };
  readonly indexed: {
    readonly Vault: never;
    readonly Address: never;
  };
  readonly enums: {
    readonly Tier: Tier_t;
  };
  readonly contracts: {
    readonly Hub: {
      readonly Opened: {
        readonly params: {
          readonly owner: $envio.Address;
          readonly vault: $envio.Address;
          readonly limits: { readonly cap: bigint; readonly "1": boolean };
        };
        readonly filter: {
          readonly owner?: $envio.internal.core.OneOrMany<string>;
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
    readonly Vault: {
      readonly Deposit: {
        readonly params: {
          readonly from: $envio.Address;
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
        };
      };
    };
  };
  readonly calls: {
    readonly Vault: {
      readonly withdraw: {
        readonly params: {
          readonly amount: bigint;
          readonly terms: { readonly to: $envio.Address; readonly all: boolean };
        };
        readonly result: undefined;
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
  readonly chainName: "ethereumMainnet" | "eth";
  readonly blockFields: {
    readonly number: number;
    /** Seconds since 1970. */
    readonly timestamp: number;
    readonly hash: string;
    readonly parentHash: string;
    readonly nonce: bigint | undefined;
    readonly sha3Uncles: string;
    readonly logsBloom: string;
    readonly transactionsRoot: string;
    readonly stateRoot: string;
    readonly receiptsRoot: string;
    readonly miner: $envio.Address;
    readonly difficulty: bigint | undefined;
    readonly totalDifficulty: bigint | undefined;
    readonly extraData: string;
    readonly size: bigint;
    readonly gasLimit: bigint;
    readonly gasUsed: bigint;
    readonly uncles: readonly string[] | undefined;
    readonly baseFeePerGas: bigint | undefined;
    readonly blobGasUsed: bigint | undefined;
    readonly excessBlobGas: bigint | undefined;
    readonly parentBeaconBlockRoot: string | undefined;
    readonly withdrawalsRoot: string | undefined;
    readonly l1BlockNumber: number | undefined;
    readonly sendCount: string | undefined;
    readonly sendRoot: string | undefined;
    readonly mixHash: string | undefined;
  };
  readonly transactionFields: {
    readonly hash: string;
    readonly transactionIndex: number;
    readonly from: $envio.Address | undefined;
    readonly to: $envio.Address | undefined;
    readonly gas: bigint;
    readonly gasPrice: bigint | undefined;
    readonly maxPriorityFeePerGas: bigint | undefined;
    readonly maxFeePerGas: bigint | undefined;
    readonly cumulativeGasUsed: bigint;
    readonly effectiveGasPrice: bigint;
    readonly gasUsed: bigint;
    readonly input: string;
    readonly nonce: bigint;
    readonly value: bigint;
    readonly v: string | undefined;
    readonly r: string | undefined;
    readonly s: string | undefined;
    readonly contractAddress: $envio.Address | undefined;
    readonly logsBloom: string;
    readonly root: string | undefined;
    readonly status: number | undefined;
    readonly yParity: string | undefined;
    readonly chainId: number | undefined;
    readonly accessList: readonly $envio.internal.core.AccessListEntry[] | undefined;
    readonly maxFeePerBlobGas: bigint | undefined;
    readonly blobVersionedHashes: readonly string[] | undefined;
    readonly type: number | undefined;
    readonly kind: number | undefined;
    readonly l1Fee: bigint | undefined;
    readonly l1GasPrice: bigint | undefined;
    readonly l1GasUsed: bigint | undefined;
    readonly l1FeeScalar: number | undefined;
    readonly gasUsedForL1: bigint | undefined;
    readonly authorizationList: readonly $envio.internal.core.Authorization[] | undefined;
  };
};

declare module "envio" {
  export interface GeneratedTypes {
    readonly model: $model.Model;
  }

  export type Vault = $model.Vault_t;
  export type Tier = $model.Tier_t;
}
