import type { Dialect } from "../model/project.js";
import { notSupported } from "./unsupported.js";

export type SupportedDialect = "v1" | "v2" | "v3";

export function supportedDialect({ name, version }: Dialect): SupportedDialect {
  if (name === "v0") throw notSupported(`the v0 handler API (Envio ${version})`);
  if (name === "v3-alpha") throw notSupported("the handler API of the Envio 3 alphas");
  return name;
}
