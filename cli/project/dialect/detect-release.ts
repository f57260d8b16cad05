import type { ConfigNode } from "../config/config-node.js";
import { contractEntries, listOf, type Config } from "../config/config-shape.js";
import { isIdentifier, upperFirst } from "../names.js";
import { mentions, type HandlerSource } from "./handler-sources.js";
import { installedRelease } from "./installed-release.js";
import { isAtLeast, latest, parseRelease, type Release } from "./release.js";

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

/** `compat` decides; then the `envio` dependency and its lockfile; then how the handlers are written. */
export function detectRelease(evidence: Evidence): Release {
  const { config, node, folder, sources } = evidence;
  const stated = statedRelease(config, node.get("compat"));
  if (stated) return stated;
  const installed = installedRelease(folder);
  if (config.chains !== undefined && config.networks === undefined) {
    if (installed && isAtLeast(installed, "3.0.0")) return installed;
    const importsGenerated = /\b(from|require\()\s*["']((\.\.?\/)+)?generated["']/;
    return mentions(sources(), importsGenerated) ? alphaByMarks(sources()) : latest.v3;
  }
  if (installed && (installed.alpha !== undefined || !isAtLeast(installed, "3.0.0"))) return installed;
  return releaseByMarks(evidence);
}

function statedRelease({ compat, chains }: Config, node: ConfigNode): Release | undefined {
  if (compat === undefined) return undefined;
  const release = parseRelease(compat);
  if (release === undefined) {
    node.error(`compat must be an Envio version from 0.0.1 to 3.x, not ${node.quoted}.`, "For example: compat: 2.32.0");
  } else if (chains !== undefined && !isAtLeast(release, "3.0.0")) {
    node.error(`compat is ${node.quoted}, but "chains" came with Envio 3.`, 'Write "networks", or raise compat.');
    return undefined;
  }
  return release;
}

/** The last alpha that has all that the handlers use. */
function alphaByMarks(sources: readonly HandlerSource[]): Release {
  const last = latest["v3-alpha"];
  if (mentions(sources, /\.getWhere\s*\.\w+\s*\.(eq|gt|lt)\(/)) return { ...last, alpha: 13 };
  // The alpha after this one has the same handlers, but no `MockDb` for their tests.
  return mentions(sources, /\b[A-Z]\w*\.\w+\.(handler|contractRegister)\(/) ? { ...last, alpha: 20 } : last;
}

function releaseByMarks({ config, node, sources: readSources, relations }: Evidence): Release {
  const contracts = contractEntries(config, node).map(({ entry }) => entry);
  const events = contracts.flatMap((contract) => listOf(contract.events));
  const sources = readSources();
  const names = contracts.map(({ name }) => upperFirst(name));
  const exported = anyOf(names.map((name) => `${name}Contract`).filter((name) => !names.includes(name)));
  const has = (pattern: string): boolean => mentions(sources, new RegExp(pattern));

  if (has(`\\b${exported}[._]register\\w+(LoadEntities|Handler)\\b`)) return latest.v0;
  if (!has(`\\b${exported}[._]\\w+[._](loader|handler|handlerAsync)\\b`)) {
    const oldKeys = events.some((event) => event.requiredEntities !== undefined || event.isAsync !== undefined);
    return oldKeys && !has(`\\b${anyOf(names)}\\.\\w+\\.handler`) ? latest.v1 : latest.v2;
  }
  const labels = events.flatMap((event) => event.requiredEntities ?? []).flatMap((entity) => listOf(entity.labels));
  // The second form is how ReScript compiles a call with no arguments.
  if (has(`context\\.\\w+\\.${anyOf(labels)}(\\(|, undefined\\))`)) return latest.v0;

  // ReScript sources kept the lower-case keys after JavaScript lost them.
  const scripts = sources.filter(({ path }) => !path.endsWith(".res"));
  if (mentions(scripts, /\bcontext\.[a-z]\w*\.(load|get|set)\b/)) return { version: "0.0.19" };
  const relation = anyOf(relations());
  if (has(`\\b${relation}\\s*[:,]`) && !has(`\\b${relation}_id\\b`)) return { version: "0.0.29" };
  const positional =
    /(loader|handler|handlerAsync)[(,]\s*\(?(async\s*)?(function\s*\w*\s*)?\(\s*~?\w+\s*,\s*~?\w+\s*\)/;
  if (mentions(sources, positional) || has("\\bloaders\\s*:")) return { version: "0.0.32" };
  return latest.v1;
}

/** A pattern for any of the names, which matches nothing if there are none. */
function anyOf(names: readonly string[]): string {
  const safe = [...new Set(names)].filter(isIdentifier).map((name) => name.replaceAll("$", "\\$"));
  return safe.length === 0 ? "(?!)" : `(?:${safe.join("|")})`;
}
