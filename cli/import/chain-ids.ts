import * as viemChains from "viem/chains";
import { SluiceError } from "../../runtime/model/errors.js";
import { closest } from "../project/suggest.js";

/** Envio's names for chains, where viem has another or none. */
const ENVIO_NAMES = {
  ethereum: 1,
  "ethereum-mainnet": 1,
  amoy: 80002,
  "arbitrum-one": 42161,
  "arbitrum-testnet": 421611,
  "b2-testnet": 1123,
  "celo-baklava": 62320,
  fuji: 43113,
  harmony: 1666600000,
  hyperliquid: 999,
  "megaeth-testnet2": 6343,
  "neon-evm": 245022934,
  "poa-core": 99,
  "poa-sokol": 77,
  rsk: 30,
  "shimmer-evm": 148,
  swell: 1923,
  tangle: 5845,
  zeta: 7000,
  "zksync-era": 324,
};

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** From a chain's id, or its name in any case, with or without hyphens. */
export function chainIdOf(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) > 0) return Number(text);
  const known = new Map([
    ...Object.entries(ENVIO_NAMES),
    ...Object.entries(viemChains).flatMap(([name, chain]) => ("id" in chain ? [[name, chain.id] as const] : [])),
  ]);
  const id = [...known].find(([name]) => plain(name) === plain(text))?.[1];
  if (id !== undefined) return id;
  const similar = closest(text, known.keys());
  throw new SluiceError(`There is no chain "${text}".`, {
    hint: `${similar === undefined ? "" : `Did you mean "${similar}"? `}A chain's id always works.`,
  });
}
