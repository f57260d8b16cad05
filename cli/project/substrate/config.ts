import { z } from "zod";
import { SluiceError } from "../../../runtime/model/errors.js";
import { isFields } from "../../../runtime/model/values.js";
import { parseJson } from "../../../runtime/sources/rpc/json.js";
import { isLegacy } from "../../../runtime/sources/substrate/metadata/parse-metadata.js";
import { listMetadataFiles, SavedMetadata } from "../../../runtime/sources/substrate/metadata/saved-metadata.js";
import { accountBytes, canonicalAddress, MAX_SS58_PREFIX } from "../../../runtime/sources/substrate/scale/addresses.js";
import type { ContractSettings, SubstrateSettings } from "../../../runtime/sources/substrate/settings.js";
import type { ConfigNode } from "../config/config-node.js";
import { locate, shapes } from "../config/config-shape.js";
import type { EcosystemConfig, EcosystemContext } from "../ecosystem.js";
import { readTextFile, resolvePath, sizeLimits } from "../files.js";
import { readContract } from "./read-contract.js";

const { block, group, integer, list, oneOrMore, optional, path, text } = shapes;

/** Of chains that have not chosen one. */
const GENERIC_PREFIX = 42;

const keys = {
  metadata: optional(path, 'The folder that "envio substrate metadata" fills. Default: metadata/<id>.'),
  ss58_prefix: optional(integer(0, MAX_SS58_PREFIX), "How addresses are written. Default: as the saved metadata says."),
  types_bundle: optional(path, "A JSON file with polkadot-js type definitions, for runtimes from before metadata v14."),
  contracts: optional(
    list(
      group({
        name: text.describe("What handlers call it."),
        address: optional(oneOrMore(z.string("an address")), "Leave it out for contracts that handlers register."),
        start_block: optional(block, "The first block in which it is indexed."),
        ink_metadata: optional(path, "An ink! contract's .json or .contract file."),
        abi_file_path: optional(path, "An EVM contract's ABI."),
      }),
    ),
    "ink! contracts, and EVM ones on a Frontier chain.",
  ),
};

export const config: EcosystemConfig<typeof keys, SubstrateSettings> = {
  keys,
  sockets: true,
  read(entry, node, context) {
    const { problems, folder, chainId, fileOf } = context;
    const metadataPath = resolvePath(folder, entry.metadata ?? `metadata/${chainId}`);
    const files = listMetadataFiles(metadataPath).map(fileOf);
    const saved = (): number | undefined =>
      problems.attempt(() => savedPrefix(files, folder), node.get("metadata").place);
    const ss58Prefix = entry.ss58_prefix ?? saved() ?? GENERIC_PREFIX;
    const typesBundle = readBundle(entry.types_bundle, node.get("types_bundle"), context);
    const addressFormat = context.config.address_format ?? "checksum";

    const listed = locate(entry.contracts, node.get("contracts")).map((contract) => {
      const settings = readContract(contract, context);
      const addresses = locate(contract.entry.address, contract.node.get("address")).flatMap(
        ({ entry: address, node: at }) =>
          isAddress(address, settings, at) ? [canonicalAddress(address, ss58Prefix)] : [],
      );
      const { name, start_block: startBlock } = contract.entry;
      return { settings, deployment: { contract: name, addresses: [...new Set(addresses)], startBlock } };
    });
    return {
      own: {
        metadataPath,
        typesBundle,
        ss58Prefix,
        addressFormat,
        contracts: listed.flatMap(({ settings }) => settings ?? []),
      },
      facts: { ss58_prefix: String(ss58Prefix), address_format: addressFormat },
      contracts: listed.map(({ deployment }) => deployment),
    };
  },
};

function isAddress(address: string, contract: ContractSettings | undefined, node: ConfigNode): boolean {
  const length = accountBytes(address)?.length;
  if (contract?.kind === "evm" ? length === 20 : length !== undefined) return true;
  const expected = contract?.kind === "evm" ? "0x and 40 hex digits" : "SS58 with a right checksum, or hex";
  node.error(`${node.quoted} is not an address.`, `It must be ${expected}.`);
  return false;
}

/** What the node said when the newest file was saved, or else that runtime's constant. */
function savedPrefix([newest]: readonly string[], root: string): number | undefined {
  if (newest === undefined) return undefined;
  const file = new SavedMetadata(newest, { root, typesBundle: undefined });
  const { ss58Prefix, bytes } = file.contents;
  if (ss58Prefix !== undefined || isLegacy(bytes)) return ss58Prefix;
  const constant = file.metadata.named.constant.get("System.SS58Prefix")?.bytes;
  return constant && constant.length > 0 ? constant.readUIntLE(0, Math.min(2, constant.length)) : undefined;
}

function readBundle(
  written: string | undefined,
  node: ConfigNode,
  context: EcosystemContext,
): SubstrateSettings["typesBundle"] {
  if (written === undefined) return undefined;
  return context.problems.attempt(() => {
    const json = parseJson(readTextFile(context.fileOf(written), node.written, sizeLimits.other));
    if (isFields(json)) return json;
    throw new SluiceError(`${node.written} is not a JSON object.`, {
      hint: "For a bundle that is a JavaScript module, save what JSON.stringify makes of it.",
    });
  }, node.place);
}
