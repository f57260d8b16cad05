import { allDialects } from "../../../runtime/dialects/catalog.js";
import type { ChainsKey, Descriptor } from "../../../runtime/dialects/descriptor.js";
import type { Marks } from "../../../runtime/dialects/marks.js";
import { majorOf, type Release } from "../../../runtime/dialects/release.js";
import type { ConfigNode } from "../config/config-node.js";
import { contractEntries, listOf, type Config } from "../config/config-shape.js";
import { defaultDialect, dialectOf } from "./choose-dialect.js";
import { mentions, type HandlerSource } from "./handler-sources.js";
import { installedRelease } from "./installed-release.js";
import { parseRelease } from "./parse-release.js";

/** What there is to go by. The costly parts are functions, since a version number makes them needless. */
export type Evidence = {
  readonly config: Config;
  readonly node: ConfigNode;
  /** The config's folder. */
  readonly folder: string;
  readonly sources: () => readonly HandlerSource[];
  /** The names of the schema's relation fields. */
  readonly relations: () => readonly string[];
};

const knowing = (key: ChainsKey): Descriptor[] => allDialects().filter(({ chainsKeys }) => chainsKeys.includes(key));

/** `compat` decides; then the `envio` dependency and its lockfile; then how the handlers are written. */
export function detectRelease(evidence: Evidence): Release {
  const { config, node, folder } = evidence;
  const stated = statedRelease(config, node.get("compat"));
  if (stated) return stated;
  const key = config.chains !== undefined && config.networks === undefined ? "chains" : "networks";
  const installed = installedRelease(folder);
  if (installed && dialectOf(installed).chainsKeys.includes(key)) return installed;
  const marks = marksOf(evidence, key);
  for (const dialect of knowing(key)) {
    const release = dialect.recognise?.(marks);
    if (release) return release;
  }
  return defaultDialect(key).latest;
}

function statedRelease({ compat, chains }: Config, node: ConfigNode): Release | undefined {
  if (compat === undefined) return undefined;
  const release = parseRelease(compat);
  if (release === undefined) {
    const last = Math.max(...allDialects().map(({ latest }) => majorOf(latest)));
    const message = `compat must be an Envio version from 0.0.1 to ${last}.x, not ${node.quoted}.`;
    node.error(message, "For example: compat: 2.32.0");
  } else if (chains !== undefined && !dialectOf(release).chainsKeys.includes("chains")) {
    const since = Math.min(...knowing("chains").map(({ first }) => majorOf(first)));
    const message = `compat is ${node.quoted}, but "chains" came with Envio ${since}.`;
    node.error(message, 'Write "networks", or raise compat.');
    return undefined;
  }
  return release;
}

function marksOf({ config, node, sources, relations }: Evidence, chainsKey: ChainsKey): Marks {
  const contracts = contractEntries(config, node).map(({ entry }) => entry);
  const events = contracts.flatMap((contract) => listOf(contract.events));
  return {
    chainsKey,
    contracts: contracts.map(({ name }) => name),
    labels: events.flatMap((event) => event.requiredEntities ?? []).flatMap((entity) => listOf(entity.labels)),
    hasLoaderKeys: events.some((event) => event.requiredEntities !== undefined || event.isAsync !== undefined),
    relations,
    mentions(pattern, options) {
      const searched = sources().filter(({ path }) => !(options?.skipsReScript && path.endsWith(".res")));
      return mentions(searched, new RegExp(pattern));
    },
  };
}
