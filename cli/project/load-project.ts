import { dirname, join } from "node:path";
import { type Environment, readBoolean } from "../../runtime/model/environment.js";
import type { Project } from "../../runtime/model/project.js";
import type { GlobalOptions } from "../global-options.js";
import { checkShape } from "./config/check-shape.js";
import type { ConfigContext } from "./config/config-context.js";
import type { ConfigNode } from "./config/config-node.js";
import { contractEntries, type Config } from "./config/config-shape.js";
import { EcosystemChains } from "./config/ecosystem-chains.js";
import { readOverrides } from "./config/overrides.js";
import { parseYaml } from "./config/parse-yaml.js";
import { readChains } from "./config/read-chains.js";
import { readContracts } from "./config/read-contracts.js";
import { refuseOtherEcosystem, reportUnknownKeys, reportUnsupported } from "./config/unsupported.js";
import { defaultRules, dialectOf } from "./dialect/choose-dialect.js";
import { detectRelease } from "./dialect/detect-release.js";
import { enumValueUses } from "./dialect/enum-values.js";
import { readHandlerSources, type HandlerSource } from "./dialect/handler-sources.js";
import { flatEventFields } from "./dialect/implied-fields.js";
import { displayPath, isFile, readTextFile, readTextIfAny, resolvePath, sizeLimits } from "./files.js";
import { locateProject, type ProjectLocation } from "./locate-project.js";
import { plainJson } from "./plain-json.js";
import { Problems } from "./problems.js";
import { buildSchema } from "./schema/build-schema.js";
import type { SchemaOptions } from "./schema/schema-context.js";

export type LoadedProject = {
  readonly project: Project;
  /** The project's `.env`, under the process's variables. */
  readonly env: Environment;
  readonly warnings: readonly string[];
};

const DEFAULT_SCHEMA = "schema.graphql";
const DEFAULT_BATCH_SIZE = 5000;

/** For a look at the schema while the project's own rules are not known. */
const lenientRules = (): SchemaOptions => ({ ...defaultRules("networks"), snakeCaseColumns: false });

/** Reads the config, schema and ABIs. Throws an `ErrorList` with every mistake in them. Runs none of the project's code. */
export function loadProject(options: GlobalOptions, processEnv: Environment): LoadedProject {
  const problems = new Problems();
  const location = problems.attempt(() => locateProject(options, processEnv));
  const project = location && readProject(location, options, problems);
  if (location === undefined || project === undefined || problems.failed) throw problems.toError();
  return { project: plainJson(project), env: location.env, warnings: [...location.warnings, ...problems.warnings] };
}

function readProject(location: ProjectLocation, options: GlobalOptions, problems: Problems): Project | undefined {
  const { root, env } = location;
  const folder = dirname(location.config);
  const node = readConfigFile(location, problems);
  const ecosystems = node && new EcosystemChains(node, root, problems);
  const checked = node && !refuseOtherEcosystem(node) ? checkShape(node) : undefined;
  if (node === undefined || ecosystems === undefined || checked === undefined) {
    checkDefaultSchema(location, problems);
    return undefined;
  }
  const { config, unknownKeys } = checked;

  const schemaPath = resolvePath(folder, config.schema ?? DEFAULT_SCHEMA);
  const schemaNode = node.get("schema");
  const schemaFile = schemaNode.interpolated ? schemaNode.written : displayPath(root, schemaPath);
  const schemaText = schemaNode.faulty
    ? undefined
    : problems.attempt(() => readTextFile(schemaPath, schemaFile, sizeLimits.schema), schemaNode.place);

  const sources = handlerSourcesOf(config, node, folder);
  const release = detectRelease({ config, node, folder, sources, relations: () => relationNames(schemaText ?? "") });
  const dialect = dialectOf(release);
  const rules = dialect.rules(release);
  reportUnknownKeys(unknownKeys, rules);
  reportUnsupported(config, node, rules);

  const postgres = config.storage?.postgres;
  const snakeCaseColumns = typeof postgres === "object" && postgres.column_name_format === "snake_case";
  const perChain = config.disable_default_cross_chain || undefined;
  const hasApi = problems.attempt(() => readBoolean(env, "ENVIO_HASURA")) ?? true;
  const numericListsAsText = rules.numericListsAsText && hasApi;
  const history = config.save_full_history;
  const schemaOptions = { ...rules, numericListsAsText, snakeCaseColumns, perChain, history };
  const schema = schemaText === undefined ? undefined : buildSchema(schemaText, schemaFile, schemaOptions, problems);

  const overrides = readOverrides(env, problems);
  const context: ConfigContext = { config, node, folder, rules, env, overrides, problems };
  const entityNames = schema?.entities.map(({ name }) => name);
  const impliedFields = rules.flatEvents ? flatEventFields(sources()) : history ? (["hash"] as const) : [];
  const { contracts, abis } = readContracts({ ...context, entityNames, impliedFields }, root);
  const chains = readChains(context, ecosystems);
  if (schema === undefined) return undefined;
  for (const { name, path, line } of enumValueUses(schema, contracts, sources)) {
    const message = `The enum ${name} is only a type, so this line throws when it runs. Write its values as strings.`;
    problems.warn({ file: displayPath(root, path), line }, message);
  }

  const handlerFolder = config.handlers ?? rules.handlerFolder;
  return {
    name: config.name,
    description: config.description,
    paths: {
      root,
      config: location.config,
      schema: schemaPath,
      abis: [...abis, ...ecosystems.files],
      output: outputPath(options, root, context),
      handlerFolder: handlerFolder && resolvePath(folder, handlerFolder),
    },
    dialect: {
      name: dialect.name,
      version: release.version,
      alpha: release.alpha,
      preloadHandlers: rules.alwaysPreloads || (config.preload_handlers ?? false),
    },
    schema,
    contracts,
    chains,
    ordering: orderingOf(context),
    // Envio 0 and 1 left this off, and kept the rows of orphaned blocks.
    rollbackOnReorg: config.rollback_on_reorg ?? true,
    rawEvents: config.raw_events ?? false,
    perChainEffects: perChain,
    sandbox: config.sandbox,
    batchSize: overrides.batchSize ?? config.full_batch_size ?? DEFAULT_BATCH_SIZE,
  };
}

function readConfigFile({ root, config, env }: ProjectLocation, problems: Problems): ConfigNode | undefined {
  const file = displayPath(root, config);
  if (!isFile(config)) {
    const other = config.replace(/\.yaml$/, ".yml");
    const hint = isFile(other)
      ? `Rename ${displayPath(root, other)}, or name it with --config.`
      : "Run this in a project's folder, name one with --directory, or make one with `envio init`.";
    problems.error(undefined, `There is no file ${file} in ${root}.`, hint);
    return undefined;
  }
  const text = problems.attempt(() => readTextFile(config, file, sizeLimits.config));
  return text === undefined ? undefined : parseYaml(text, file, env, problems);
}

/** A config that cannot be read need not hide the mistakes in the schema beside it. */
function checkDefaultSchema({ root, config }: ProjectLocation, problems: Problems): void {
  const path = join(dirname(config), DEFAULT_SCHEMA);
  if (readTextIfAny(config) === undefined || !isFile(path)) return;
  const file = displayPath(root, path);
  problems.attempt(() => buildSchema(readTextFile(path, file, sizeLimits.schema), file, lenientRules(), problems));
}

/** Reads them at most once, and only if asked. */
function handlerSourcesOf(config: Config, node: ConfigNode, folder: string): () => readonly HandlerSource[] {
  const modules = contractEntries(config, node).flatMap(({ entry }) => entry.handler ?? []);
  const handlerFolder = config.handlers ?? (config.chains && defaultRules("chains").handlerFolder);
  let sources: HandlerSource[] | undefined;
  return () =>
    (sources ??= readHandlerSources(
      modules.map((path) => resolvePath(folder, path)),
      handlerFolder && resolvePath(folder, handlerFolder),
    ));
}

function relationNames(schemaText: string): string[] {
  const entities = buildSchema(schemaText, DEFAULT_SCHEMA, lenientRules(), new Problems())?.entities ?? [];
  return entities.flatMap(({ fields }) => fields.flatMap(({ relation }) => relation?.name ?? []));
}

function outputPath({ outputDirectory }: GlobalOptions, root: string, { config, folder }: ConfigContext): string {
  if (outputDirectory !== undefined) return resolvePath(root, outputDirectory);
  return config.output === undefined ? join(root, "generated") : resolvePath(folder, config.output);
}

function orderingOf({ config, overrides, rules }: ConfigContext): Project["ordering"] {
  const unordered = overrides.unordered ?? config.unordered_multichain_mode;
  if (unordered === undefined) return config.multichain ?? rules.ordering;
  return unordered ? "unordered" : "ordered";
}
