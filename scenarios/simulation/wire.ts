import { type Hex, keccak256, toBytes } from "viem";
import { type Block, hashOf, type Log } from "./chain.js";

const SIGNATURES = {
  Created: keccak256(toBytes("Created(address,address,uint256)")),
  Moved: keccak256(toBytes("Moved(address,address,uint256)")),
};
const BLANK_BLOOM = `0x${"0".repeat(512)}`;
const bloomBits = new Map<string, bigint>();

export const quantity = (number: number): string => `0x${number.toString(16)}`;
const word = (hex: string): string => `0x${hex.slice(2).padStart(64, "0")}`;

export function topicsOf({ event, from, to }: Log): string[] {
  return [SIGNATURES[event], word(from), word(to)];
}

export function transactionsOf({ hash, logs }: Block): string[] {
  return [...new Set(logs.map((log) => log.transactionIndex))].map((index) => hashOf(hash, index));
}

export function headerJson(block: Block, hasBloom: boolean) {
  return {
    number: quantity(block.number),
    hash: block.hash,
    parentHash: block.parentHash,
    timestamp: quantity(block.timestamp),
    logsBloom: hasBloom && block.logs.length > 0 ? bloomOf(block.logs) : BLANK_BLOOM,
    transactions: transactionsOf(block),
  };
}

export function logJson(block: Block, log: Log, hasTimestamp: boolean) {
  return {
    address: log.address,
    topics: topicsOf(log),
    data: word(quantity(log.value)),
    blockNumber: quantity(block.number),
    blockHash: block.hash,
    blockTimestamp: hasTimestamp ? quantity(block.timestamp) : undefined,
    transactionHash: hashOf(block.hash, log.transactionIndex),
    transactionIndex: quantity(log.transactionIndex),
    logIndex: quantity(log.logIndex),
  };
}

export function receiptsJson(block: Block) {
  return transactionsOf(block).map((transactionHash, index) => ({
    transactionHash,
    blockHash: block.hash,
    logs: block.logs.filter((log) => log.transactionIndex === index).map((log) => logJson(block, log, false)),
  }));
}

function bloomOf(logs: readonly Log[]): string {
  const bloom = logs.flatMap((log) => [log.address, ...topicsOf(log)]).reduce((all, value) => all | bitsOf(value), 0n);
  return `0x${bloom.toString(16).padStart(512, "0")}`;
}

function bitsOf(value: string): bigint {
  let bits = bloomBits.get(value);
  if (bits === undefined) {
    const hash = Buffer.from(keccak256(value as Hex, "bytes"));
    bits = [0, 2, 4].reduce((all, at) => all | (1n << BigInt(hash.readUInt16BE(at) % 2048)), 0n);
    bloomBits.set(value, bits);
  }
  return bits;
}
