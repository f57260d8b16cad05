import { z } from "zod";
import type { Deployment } from "../../../runtime/model/project.js";
import { isAddress } from "../../../runtime/sources/cosmos/address.js";
import type { ProtoSchema } from "../../../runtime/sources/cosmos/protobuf/schema.js";
import type { CosmosSettings } from "../../../runtime/sources/cosmos/settings.js";
import type { ConfigNode } from "../config/config-node.js";
import { listOf, shapes } from "../config/config-shape.js";
import type { EcosystemConfig, EcosystemContext } from "../ecosystem.js";
import { readProtos } from "./read-protos.js";

const { text, path, block, group, list, oneOrMore, optional } = shapes;

const contract = group({
  name: text.describe("What handlers call it."),
  address: optional(oneOrMore(text), "Its bech32 addresses. Handlers can add more."),
  start_block: optional(block, "Nothing of it is handled before this block."),
});

const keys = {
  chain_id: optional(
    oneOrMore(text),
    "The chain's name for itself, such as cosmoshub-4. If it has changed at upgrades, list them, oldest first.",
  ),
  proto: optional(oneOrMore(path), "The .proto files of the chain's own modules, or folders of them."),
  attribute_encoding: optional(z.enum(["text", "base64"]), "How events' attributes are written. Default: detected."),
  contracts: optional(list(contract), "CosmWasm contracts that handlers select by name."),
};

const NO_PROTOS: ProtoSchema = { messages: {}, methods: {} };

function readContract(entry: z.output<typeof contract>, node: ConfigNode): Deployment {
  const addresses = listOf(entry.address).flatMap((address, index) => {
    if (isAddress(address)) return address.toLowerCase();
    const at = node.get("address", index);
    at.error(`${at.quoted} is not a bech32 address.`, "Its checksum may show a slip: copy it again.");
    return [];
  });
  return { contract: entry.name, addresses: [...new Set(addresses)], startBlock: entry.start_block };
}

function protosAt(node: ConfigNode, written: readonly string[], context: EcosystemContext): ProtoSchema {
  if (written.length === 0) return NO_PROTOS;
  return context.problems.attempt(() => readProtos(written, context), node.place) ?? NO_PROTOS;
}

export const config: EcosystemConfig<typeof keys, CosmosSettings> = {
  keys,
  isFinal: true,
  read(entry, node, context) {
    const chainIds = listOf(entry.chain_id);
    if (chainIds.length === 0) {
      const hint = "Add the name that its nodes report, such as: chain_id: cosmoshub-4";
      node.get("chain_id").error(`The Cosmos chain ${context.chainId} needs a "chain_id".`, hint);
    }
    const attributeEncoding = entry.attribute_encoding;
    return {
      own: { chainIds, attributeEncoding, protos: protosAt(node.get("proto"), listOf(entry.proto), context) },
      // A later name is the same chain going on.
      facts: { chain_id: chainIds[0] ?? "", attribute_encoding: attributeEncoding ?? "detected" },
      contracts: (entry.contracts ?? []).map((one, index) => readContract(one, node.get("contracts", index))),
    };
  },
};
