import type { Rules } from "../../../runtime/dialects/rules.js";
import type { Environment } from "../../../runtime/model/environment.js";
import type { Problems } from "../problems.js";
import type { ConfigNode } from "./config-node.js";
import type { Config } from "./config-shape.js";
import type { Overrides } from "./overrides.js";

/** What turning a checked config into the model takes. */
export type ConfigContext = {
  readonly config: Config;
  readonly node: ConfigNode;
  /** The config's folder, which its paths are relative to. */
  readonly folder: string;
  readonly rules: Rules;
  readonly env: Environment;
  readonly overrides: Overrides;
  readonly problems: Problems;
};
