export type EvmFieldType = "bigint" | "number" | "string" | "address" | "strings" | "accessList" | "authorizationList";

export type EvmField = {
  readonly type: EvmFieldType;
  /** Some chains, eras or kinds of transaction lack it. It is then undefined. */
  readonly optional?: true;
};

/** What `field_selection.block_fields` can name. */
export const blockFields = {
  parentHash: { type: "string" },
  nonce: { type: "bigint", optional: true },
  sha3Uncles: { type: "string" },
  logsBloom: { type: "string" },
  transactionsRoot: { type: "string" },
  stateRoot: { type: "string" },
  receiptsRoot: { type: "string" },
  miner: { type: "address" },
  difficulty: { type: "bigint", optional: true },
  totalDifficulty: { type: "bigint", optional: true },
  extraData: { type: "string" },
  size: { type: "bigint" },
  gasLimit: { type: "bigint" },
  gasUsed: { type: "bigint" },
  uncles: { type: "strings", optional: true },
  baseFeePerGas: { type: "bigint", optional: true },
  blobGasUsed: { type: "bigint", optional: true },
  excessBlobGas: { type: "bigint", optional: true },
  parentBeaconBlockRoot: { type: "string", optional: true },
  withdrawalsRoot: { type: "string", optional: true },
  l1BlockNumber: { type: "number", optional: true },
  sendCount: { type: "string", optional: true },
  sendRoot: { type: "string", optional: true },
  mixHash: { type: "string", optional: true },
} as const satisfies Record<string, EvmField>;

/** What `field_selection.transaction_fields` can name. `kind` is an earlier name of `type`. */
export const transactionFields = {
  hash: { type: "string" },
  transactionIndex: { type: "number" },
  from: { type: "address", optional: true },
  to: { type: "address", optional: true },
  gas: { type: "bigint" },
  gasPrice: { type: "bigint", optional: true },
  maxPriorityFeePerGas: { type: "bigint", optional: true },
  maxFeePerGas: { type: "bigint", optional: true },
  cumulativeGasUsed: { type: "bigint" },
  effectiveGasPrice: { type: "bigint" },
  gasUsed: { type: "bigint" },
  input: { type: "string" },
  nonce: { type: "bigint" },
  value: { type: "bigint" },
  v: { type: "string", optional: true },
  r: { type: "string", optional: true },
  s: { type: "string", optional: true },
  contractAddress: { type: "address", optional: true },
  logsBloom: { type: "string" },
  root: { type: "string", optional: true },
  status: { type: "number", optional: true },
  yParity: { type: "string", optional: true },
  chainId: { type: "number", optional: true },
  accessList: { type: "accessList", optional: true },
  maxFeePerBlobGas: { type: "bigint", optional: true },
  blobVersionedHashes: { type: "strings", optional: true },
  type: { type: "number", optional: true },
  kind: { type: "number", optional: true },
  l1Fee: { type: "bigint", optional: true },
  l1GasPrice: { type: "bigint", optional: true },
  l1GasUsed: { type: "bigint", optional: true },
  l1FeeScalar: { type: "number", optional: true },
  gasUsedForL1: { type: "bigint", optional: true },
  authorizationList: { type: "authorizationList", optional: true },
} as const satisfies Record<string, EvmField>;

export type BlockField = keyof typeof blockFields;
export type TransactionField = keyof typeof transactionFields;

export type AccessListEntry = { readonly address: string; readonly storageKeys: readonly string[] };

export type Authorization = {
  readonly chainId: bigint;
  readonly address: string;
  readonly nonce: number;
  readonly yParity: number;
  readonly r: string;
  readonly s: string;
};
