import type { Dialect, Project } from "../../runtime/model/project.js";
import type { Generator } from "./core/generator.js";
import { v0 } from "./v0/generator.js";
import { v1 } from "./v1/generator.js";
import { v2 } from "./v2/generator.js";
import { v3Alpha } from "./v3-alpha/generator.js";
import { v3 } from "./v3/generator.js";

const generators: Record<Dialect["name"], Generator> = { v0, v1, v2, "v3-alpha": v3Alpha, v3 };

export function generatorOf({ dialect }: Project): Generator {
  return generators[dialect.name];
}
