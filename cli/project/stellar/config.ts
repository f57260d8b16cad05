import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { z } from "zod";
import { codeOf, SluiceError } from "../../../runtime/model/errors.js";
import type { StellarSettings } from "../../../runtime/sources/stellar/settings.js";
import { readSpec } from "../../../runtime/sources/stellar/spec/read-spec.js";
import type { Spec } from "../../../runtime/sources/stellar/spec/spec.js";
import { contractAddress } from "../../../runtime/sources/stellar/strkey.js";
import { loadXdr } from "../../../runtime/sources/stellar/xdr/codec.js";
import type { ConfigNode } from "../config/config-node.js";
import { locate, shapes } from "../config/config-shape.js";
import { readService } from "../config/read-endpoints.js";
import type { EcosystemConfig, EcosystemContext } from "../ecosystem.js";
import { closest } from "../suggest.js";

const NETWORKS = new Map([
  ["mainnet", "Public Global Stellar Network ; September 2015"],
  ["testnet", "Test SDF Network ; September 2015"],
  ["futurenet", "Test SDF Future Network ; October 2022"],
  ["local", "Standalone Network ; February 2017"],
]);

/** The network takes no contract of even a tenth of this. */
const MAX_SPEC_MIB = 4;

const { text, path, url, block, group, list, oneOrMore, optional, endpoint } = shapes;

const contract = group({
  name: text.describe("What handlers call the contract."),
  address: optional(oneOrMore(text), "One C… address or a list. Leave it out if handlers register the addresses."),
  start_block: optional(block, "The contract's first ledger, if later than the chain's."),
  spec: optional(path, "The contract's .wasm file, or its spec as XDR, relative to this file."),
});

const keys = {
  network: optional(text, "mainnet, testnet, futurenet, local, or the network's passphrase."),
  horizon: optional(
    oneOrMore(z.union([url, endpoint])),
    "Horizon, written like rpc. ENVIO_HORIZON_URL_<id> replaces it.",
  ),
  contracts: optional(list(contract), "The Soroban contracts on this chain."),
};

function readPassphrase(network: string | undefined, node: ConfigNode): string {
  const hint = `Give one of ${[...NETWORKS.keys()].join(", ")}, or the whole passphrase.`;
  if (network === undefined) node.error('A Stellar chain needs a "network".', hint);
  // One word is a misspelt name, far more likely than a passphrase.
  else if (!NETWORKS.has(network) && !/\s/.test(network)) {
    const similar = closest(network, [...NETWORKS.keys()]);
    node.error(`There is no Stellar network ${node.quoted}.`, similar ? `Did you mean "${similar}"?` : hint);
  }
  return NETWORKS.get(network ?? "") ?? network ?? "";
}

function readSpecFile(written: string, { fileOf, root }: EcosystemContext): Spec {
  const file = fileOf(written);
  try {
    if (statSync(file).size > MAX_SPEC_MIB * 2 ** 20) {
      throw new SluiceError(`${written} is larger than the limit of ${MAX_SPEC_MIB} MiB.`);
    }
    return readSpec(readFileSync(file), written, loadXdr(root));
  } catch (cause) {
    const code = codeOf(cause);
    if (code === undefined) throw cause;
    throw new SluiceError(`${written} ${code === "ENOENT" ? "does not exist" : `cannot be read (${code})`}.`, {
      cause,
    });
  }
}

export const config: EcosystemConfig<typeof keys, StellarSettings> = {
  keys,
  isFinal: true,
  read(entry, node, context) {
    const { problems } = context;
    const passphrase = readPassphrase(entry.network, node.get("network"));
    const variable = `ENVIO_HORIZON_URL_${context.chainId}`;
    const horizon = readService(variable, locate(entry.horizon, node.get("horizon")), context).endpoints;
    const specs: [string, Spec][] = [];
    const contracts = locate(entry.contracts, node.get("contracts")).map(({ entry: one, node: at }) => {
      const { spec: file } = one;
      const spec =
        file === undefined ? undefined : problems.attempt(() => readSpecFile(file, context), at.get("spec").place);
      if (spec !== undefined) specs.push([one.name, spec]);
      const addresses = locate(one.address, at.get("address")).flatMap(
        (address) => problems.attempt(() => contractAddress(address.entry), address.node.place) ?? [],
      );
      return { contract: one.name, addresses: [...new Set(addresses)], startBlock: one.start_block };
    });
    const digestOf = (spec: Spec): string =>
      createHash("sha256").update(JSON.stringify(spec)).digest("hex").slice(0, 16);
    return {
      contracts,
      own: { passphrase, horizon, specs: Object.fromEntries(specs) },
      facts: {
        network: passphrase,
        ...Object.fromEntries(specs.map(([name, spec]) => [`spec of ${name}`, digestOf(spec)])),
      },
      hasOtherService: horizon.length > 0,
    };
  },
};
