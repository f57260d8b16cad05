import { stringify } from "yaml";
import { catalogOf, readPublicAccess } from "../../runtime/api/catalog.js";
import { metadataOf } from "../../runtime/api/hasura/metadata.js";
import type { Environment } from "../../runtime/model/environment.js";
import type { Project } from "../../runtime/model/project.js";
import { readSchemaName } from "../../runtime/store/database-settings.js";

/** What `hasura init` writes, with nothing in it. */
const EMPTY_FILES = {
  "actions.graphql": "",
  "actions.yaml": yaml({ actions: [], custom_types: { enums: [], input_objects: [], objects: [], scalars: [] } }),
  "allow_list.yaml": yaml([]),
  "cron_triggers.yaml": yaml([]),
  "query_collections.yaml": yaml([]),
  "remote_schemas.yaml": yaml([]),
  "rest_endpoints.yaml": yaml([]),
};

/**
 * A hasura-cli project with the metadata that the indexer gives Hasura, by path within its folder. The variables give
 * the PostgreSQL schema, row limit and aggregates; no address or secret is taken from them.
 */
export function hasuraProjectFiles(
  project: Pick<Project, "schema" | "chains">,
  env: Environment = {},
): Record<string, string> {
  const chainIds = project.chains.map(({ id }) => id);
  const catalog = catalogOf(
    { schemaName: readSchemaName(env), schema: project.schema, chainIds },
    readPublicAccess(env),
  );
  const { version, sources } = metadataOf(catalog);
  const files: Record<string, string> = { ...EMPTY_FILES, "version.yaml": yaml({ version }) };

  for (const source of sources) {
    const taken = new Set<string>();
    const includes = source.tables.map((entry) => {
      const file = freeName(`${entry.table.schema}_${entry.table.name}`, taken);
      files[`databases/${source.name}/tables/${file}`] = yaml(entry);
      return `!include ${file}`;
    });
    files[`databases/${source.name}/tables/tables.yaml`] = yaml(includes);
  }
  files["databases/databases.yaml"] = yaml(
    sources.map((source) => ({ ...source, tables: `!include ${source.name}/tables/tables.yaml` })),
  );

  return {
    "config.yaml": yaml({ version: 3, endpoint: "http://localhost:8080", metadata_directory: "metadata" }),
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`metadata/${path}`, text])),
  };
}

/** Entities may differ only in case, which many file systems ignore. */
function freeName(wanted: string, taken: Set<string>): string {
  let name = wanted.replace(/[^\w-]/g, "_");
  while (taken.has(name.toLowerCase())) name += "_";
  taken.add(name.toLowerCase());
  return `${name}.yaml`;
}

/** hasura-cli reads YAML 1.1, in which a bare `y`, `on` or `no` is a boolean. */
function yaml(value: unknown): string {
  return stringify(value, { version: "1.1", aliasDuplicateObjects: false, lineWidth: 0 });
}
