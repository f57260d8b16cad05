import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export type StandIn = Awaited<ReturnType<typeof startStandIn>>;

export const STAND_IN_SECRET = "stand-in-secret";

const byName = (list, key = (item) => item.name) => list?.toSorted((a, b) => key(a).localeCompare(key(b)));
const fullName = ({ schema, name }) => `${schema}.${name}`;

/** As Hasura exports a table: sorted, and with column names under the older key as well. */
function exported(entry) {
  const columns = entry.configuration?.column_config ?? {};
  const renamed = Object.entries(columns).filter(([, column]) => column.custom_name);
  const custom_column_names = Object.fromEntries(renamed.map(([name, column]) => [name, column.custom_name]));
  return {
    ...entry,
    configuration: entry.configuration && {
      custom_root_fields: {},
      ...entry.configuration,
      column_config: columns,
      custom_column_names,
    },
    object_relationships: byName(entry.object_relationships),
    array_relationships: byName(entry.array_relationships),
    select_permissions: byName(entry.select_permissions, ({ role }) => role),
  };
}

function inconsistentObjects(metadata, existing: ReadonlySet<string>) {
  return metadata.sources.flatMap(({ name: source, kind, tables }) => {
    if (kind !== "postgres") return [];
    const tracked = tables.map(({ table }) => fullName(table)).filter((name) => existing.has(name));
    return tables.flatMap(({ table, object_relationships = [] }) => {
      if (!existing.has(fullName(table))) {
        const reason = `Inconsistent object: no such table/view exists in source: "${table.name}"`;
        return [{ definition: table, reason, name: `table ${table.name} in source ${source}`, type: "table" }];
      }
      return object_relationships.flatMap(({ name, using, comment = null }) => {
        const remote = using.manual_configuration?.remote_table;
        if (remote === undefined || tracked.includes(fullName(remote))) return [];
        return {
          definition: { using, name, source, comment, table },
          reason: `Inconsistent object: table "${remote.name}" is not tracked`,
          name: `object_relation ${name} in table ${table.name} in source ${source}`,
          type: "object_relation",
        };
      });
    });
  });
}

/** The part of Hasura's metadata API that Sluice calls. Like Hasura, it sees new tables only after a reload. */
export async function startStandIn(port = 0) {
  const state = {
    metadata: { version: 3, sources: [] },
    version: 1,
    /** What the database holds, as `schema.name`. */
    tables: new Set<string>(),
    /** The bodies of the writes that were accepted, as they came. */
    writes: [] as string[],
    /** Runs between an export and its answer. */
    afterExport: () => {},
    /** Edits the text of an export, for what JavaScript cannot hold. */
    editExport: (json: string) => json,
  };
  let seen = new Set<string>();

  function answer(body: string, secret: unknown): [status: number, json: string] {
    const refuse = (status: number, code: string, error: string, internal?: unknown): [number, string] => [
      status,
      JSON.stringify({ path: "$", code, error, internal }),
    ];
    if (secret !== STAND_IN_SECRET) {
      return refuse(401, "access-denied", 'invalid "x-hasura-admin-secret"/"x-hasura-access-key"');
    }
    const { type, version, resource_version, args } = JSON.parse(body);
    if (type === "reload_metadata") {
      seen = new Set(state.tables);
      const objects = inconsistentObjects(state.metadata, seen);
      const details = objects.length > 0 ? { inconsistent_objects: objects } : {};
      return [200, JSON.stringify({ is_consistent: objects.length === 0, message: "success", ...details })];
    }
    if (type === "export_metadata" && version === 2) {
      const sources = state.metadata.sources.map((source) => ({
        ...source,
        tables: byName(source.tables.map(exported), ({ table }) => fullName(table)),
      }));
      const json = JSON.stringify({ resource_version: state.version, metadata: { ...state.metadata, sources } });
      state.afterExport();
      return [200, state.editExport(json)];
    }
    if (type !== "replace_metadata" || version !== 2) return refuse(400, "parse-failed", "unknown metadata command");
    if (resource_version !== undefined && resource_version !== state.version) {
      return refuse(409, "conflict", "metadata resource version referenced did not match current version");
    }
    const objects = inconsistentObjects(args.metadata, seen);
    if (objects.length > 0 && !args.allow_inconsistent_metadata) {
      return refuse(400, "unexpected", "cannot continue due to inconsistent metadata", objects);
    }
    state.metadata = args.metadata;
    state.version++;
    state.writes.push(body);
    return [200, JSON.stringify({ is_consistent: objects.length === 0, inconsistent_objects: objects })];
  }

  const server = createServer(async (request, response) => {
    const body = await text(request);
    const [status, json] =
      request.url === "/v1/metadata" ? answer(body, request.headers["x-hasura-admin-secret"]) : [404, "<html>"];
    response.writeHead(status).end(json);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return Object.assign(state, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => once(server.close(), "close"),
  });
}
