import type { StateReader } from "../../../../sources/substrate/reads/state-reader.js";
import type { Selects } from "../../../../sources/substrate/selects.js";
import type { SubstrateSettings } from "../../../../sources/substrate/settings.js";
import type { EcosystemApi } from "../ecosystem-api.js";
import { chainContext } from "./chain-context.js";
import { methods } from "./methods.js";

export const api: EcosystemApi<SubstrateSettings, Selects, StateReader> = { methods, chainContext };
