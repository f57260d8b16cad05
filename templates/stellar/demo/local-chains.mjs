import { readFileSync } from "node:fs";
import { Networks } from "@stellar/stellar-sdk";
import { parse } from "yaml";
import { startStandIns } from "./stand-ins.cjs";
import { createChain } from "./synthetic-ledgers.cjs";

const FIRST_LEDGER = 1_000;
const PASSPHRASES = {
  mainnet: Networks.PUBLIC,
  testnet: Networks.TESTNET,
  futurenet: Networks.FUTURENET,
  local: Networks.STANDALONE,
};

/** Starts stand-ins for RPC and Horizon for each chain in config.yaml, so the project's own config runs on them. */
export async function startChains() {
  const { chains } = parse(readFileSync(new URL("../config.yaml", import.meta.url), "utf8"));
  return Promise.all(chains.map(startChain));
}

async function startChain({ id, network, start_block: start }) {
  const first = Number.isInteger(start) ? start : FIRST_LEDGER;
  const chain = createChain({ passphrase: PASSPHRASES[network] ?? network, first });
  chain.close();
  const { rpc, horizon, stop } = await startStandIns(chain);
  return {
    id,
    url: rpc.url,
    variables: { [`ENVIO_HORIZON_URL_${id}`]: horizon.url, ENVIO_START_LEDGER: String(first) },
    close: chain.close,
    head: async () => chain.ledgers.at(-1).sequence,
    stop,
  };
}
