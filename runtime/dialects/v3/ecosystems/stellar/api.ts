import type { Selects, StellarSettings } from "../../../../sources/stellar/settings.js";
import type { EcosystemApi } from "../ecosystem-api.js";
import { methods } from "./methods.js";

export const api: EcosystemApi<StellarSettings, Selects> = { methods };
