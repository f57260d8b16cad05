import type { Dialect } from "../model/project.js";
import { notSupported } from "./unsupported.js";

export type SupportedDialect = "v0" | "v1" | "v2" | "v3";

export function supportedDialect({ name }: Dialect): SupportedDialect {
  if (name === "v3-alpha") throw notSupported("the handler API of the Envio 3 alphas");
  return name;
}
