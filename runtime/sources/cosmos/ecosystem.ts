import { readFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../cache/file-names.js";
import type { Ecosystem } from "../ecosystem.js";
import { canonicalAddress } from "./address.js";
import { CosmosSource } from "./cosmos-source.js";
import type { Payload } from "./payloads.js";
import { standardTypesFolder } from "./protobuf/standard-types.js";
import { addressOf, type Selects } from "./selects.js";
import type { CosmosSettings } from "./settings.js";

export const ecosystem: Ecosystem<CosmosSettings, Selects> = {
  createSource: async (chain, tools) => new CosmosSource(chain, tools),

  cacheTraits({ source: { own, root } }) {
    const { version } = JSON.parse(readFileSync(join(standardTypesFolder(root), "package.json"), "utf8")) as {
      version: string;
    };
    return {
      decoding: { version, encoding: own.attributeEncoding, protos: digest(JSON.stringify(own.protos.messages)) },
      addressOf: (payload) => addressOf(payload as Payload) ?? "",
      filterOf: () => () => true,
    };
  },

  canonicalAddress,
};
