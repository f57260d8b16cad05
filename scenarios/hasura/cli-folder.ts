import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "yaml";

const KEYS = {
  "databases/databases.yaml": "sources",
  "allow_list.yaml": "allowlist",
  "cron_triggers.yaml": "cron_triggers",
  "inherited_roles.yaml": "inherited_roles",
  "network.yaml": "network",
  "query_collections.yaml": "query_collections",
  "remote_schemas.yaml": "remote_schemas",
  "rest_endpoints.yaml": "rest_endpoints",
};

function readYaml(file: string) {
  const include = (_key: unknown, value: unknown) =>
    typeof value === "string" && value.startsWith("!include ") ? readYaml(join(dirname(file), value.slice(9))) : value;
  return parse(readFileSync(file, "utf8"), include, { version: "1.1" });
}

/** The document that hasura-cli builds from a project's folder, actions aside. */
export function readCliFolder(folder: string) {
  const metadata = join(folder, readYaml(join(folder, "config.yaml")).metadata_directory);
  const parts = Object.entries(KEYS)
    .filter(([file]) => existsSync(join(metadata, file)))
    .map(([file, key]) => [key, readYaml(join(metadata, file))])
    .filter(([, value]) => Object.keys(value).length > 0);
  return { ...readYaml(join(metadata, "version.yaml")), ...Object.fromEntries(parts) };
}
