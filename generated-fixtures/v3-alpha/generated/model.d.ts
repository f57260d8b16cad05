// Written by "envio codegen", which overwrites any change.
import type * as $envio from "envio";
export type Well_t = {
  readonly id: string;
  readonly owner: string;
  readonly depth: bigint;
};
export type Model = {
  readonly chainId: 8453;
  readonly entities: {
    readonly Well: Well_t;
  };
  readonly indexed: {
    readonly Well: never;
  };
  readonly enums: {};
  readonly contracts: {
    readonly Field: {
      readonly Dug: {
        readonly params: {
          readonly owner: $envio.Address;
          readonly well: $envio.Address;
          readonly survey: [bigint, boolean];
          readonly layers: bigint[];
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
    readonly Well: {
      readonly Drawn: {
        readonly params: {
          readonly by: $envio.Address;
          readonly amount: bigint;
        };
        readonly filter: {
          readonly by?: $envio.internal.core.OneOrMany<string>;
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
  };
  readonly chainName: "base";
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
