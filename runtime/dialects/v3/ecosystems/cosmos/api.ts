import { chainReads } from "../../../../sources/cosmos/chain-reads.js";
import type { CosmosReader } from "../../../../sources/cosmos/cosmos-source.js";
import type { Payload } from "../../../../sources/cosmos/payloads.js";
import { codecsOf } from "../../../../sources/cosmos/protobuf/codecs.js";
import type { Selects } from "../../../../sources/cosmos/selects.js";
import type { CosmosSettings } from "../../../../sources/cosmos/settings.js";
import type { EcosystemApi } from "../ecosystem-api.js";
import { methods } from "./methods.js";
import { askSimulated } from "./simulated-state.js";

export const api: EcosystemApi<CosmosSettings, Selects, CosmosReader> = {
  methods,

  chainContext({ payload }, reader, chain) {
    const { block } = payload as Payload;
    const codecs = codecsOf(chain);
    return chainReads(codecs, reader ? (query) => reader.read(block, query) : askSimulated(block, codecs));
  },
};
