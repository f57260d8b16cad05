import { SluiceError } from "../../model/errors.js";
import { type InkAbi, inkAbiOf } from "../../sources/substrate/contracts/ink-abi.js";
import type { AnyCall, Fields } from "../../sources/substrate/payloads.js";
import { toHex } from "../../sources/substrate/scale/cursor.js";
import { encode } from "../../sources/substrate/scale/encode.js";
import { hashOf } from "./local-node.js";
import { call, type SyntheticEvent, type SyntheticExtrinsic } from "./synthetic-chain.js";

/** The calls and events of an ink! contract, for a `SyntheticChain`. */
export class SyntheticInk {
  readonly address: string;
  readonly #abi: InkAbi;

  /** `metadata` is the contract's JSON. */
  constructor(metadata: unknown, address: string) {
    this.address = address;
    this.#abi = inkAbiOf({ name: "The contract's metadata", metadata });
  }

  /** The data of a message or constructor. */
  input(label: string, args: Fields): string {
    const { selector, type } = named([...this.#abi.messages, ...this.#abi.constructors], label);
    return selector + encode(type, args, label).toString("hex");
  }

  call(label: string, args: Fields): AnyCall {
    const [dest, gasLimit] = [
      { type: "Id", value: this.address },
      { refTime: 0n, proofSize: 0n },
    ];
    return call("Contracts.call", { dest, value: 0n, gasLimit, data: this.input(label, args) });
  }

  event(label: string, params: Fields): SyntheticEvent {
    const { version, events } = this.#abi;
    const event = named(events, label);
    const data = Buffer.concat([
      Buffer.from(version < 5 ? [events.indexOf(event)] : []),
      encode(event.type, params, label),
    ]);
    const indexed = Array.from({ length: event.indexedCount }, (_, i) => hashOf(`${toHex(data)} ${i}`));
    const topics = [...(event.signatureTopic === undefined ? [] : [event.signatureTopic]), ...indexed];
    return { name: "Contracts.ContractEmitted", params: { contract: this.address, data: toHex(data) }, topics };
  }
}

function named<Item extends { readonly label: string }>(items: readonly Item[], label: string): Item {
  const item = items.find((one) => one.label === label);
  if (item === undefined) throw new SluiceError(`The contract has no ${label}.`);
  return item;
}

export type SyntheticTransaction = {
  readonly from: string;
  readonly to: string;
  readonly input: string;
  readonly logs?: readonly { readonly address?: string; readonly topics: readonly string[]; readonly data: string }[];
  readonly isReverted?: boolean;
};

let nonce = 0n;

/** An Ethereum transaction as Frontier shows it: an unsigned extrinsic that succeeds whatever the transaction does. */
export function ethereumTransaction({
  from,
  to,
  input,
  logs = [],
  isReverted,
}: SyntheticTransaction): SyntheticExtrinsic {
  const value = { nonce: nonce++, gasPrice: 0n, gasLimit: 0n, action: { type: "Call", value: to }, value: 0n, input };
  const exitReason = isReverted
    ? { type: "Revert", value: { type: "Reverted" } }
    : { type: "Succeed", value: { type: "Returned" } };
  return {
    call: call("Ethereum.transact", { transaction: { type: "Legacy", value } }),
    events: [
      ...logs.map((log) => ({ name: "EVM.Log", params: { log: { address: to, ...log } } })),
      { name: "Ethereum.Executed", params: { from, to, transactionHash: hashOf(`${from} ${nonce}`), exitReason } },
    ],
  };
}

/** An address or a number as a word of the ABI, with no prefix. */
export const word = (value: string | bigint): string => BigInt(value).toString(16).padStart(64, "0");
