import { type Environment, readInteger, readText, readVariable } from "../../runtime/model/environment.js";
import { DEFAULT_SERVER } from "../../runtime/store/database-settings.js";

/** What the development containers are started with, and so how to reach them. */
export type ContainerSettings = {
  readonly pgPort: number;
  readonly pgUser: string;
  readonly pgPassword: string;
  readonly pgDatabase: string;
  readonly hasuraPort: number;
  readonly adminSecret: string;
};

const DEFAULTS: ContainerSettings = {
  pgPort: DEFAULT_SERVER.port,
  pgUser: DEFAULT_SERVER.user,
  pgPassword: DEFAULT_SERVER.password,
  pgDatabase: DEFAULT_SERVER.database,
  hasuraPort: 8080,
  adminSecret: "testing",
};

// Not 0: a port that Docker picked would change with each start.
const PORTS = { min: 1, max: 65_535 };

/** The user's variables, over the settings that the containers last had. */
export function readContainerSettings(env: Environment, last: ContainerSettings = DEFAULTS): ContainerSettings {
  // With a database elsewhere, these describe that one and not the container.
  const pg = otherDatabaseVariable(env) === undefined ? env : {};
  return {
    pgPort: readInteger(pg, PORTS, "ENVIO_PG_PORT", "PG_PORT") ?? last.pgPort,
    pgUser: readText(pg, "ENVIO_PG_USER", "PG_USER") ?? last.pgUser,
    // Not trimmed: a space can be part of a password.
    pgPassword: pg.ENVIO_PG_PASSWORD || pg.ENVIO_POSTGRES_PASSWORD || pg.PG_PASSWORD || last.pgPassword,
    pgDatabase: readText(pg, "ENVIO_PG_DATABASE", "PG_DATABASE") ?? last.pgDatabase,
    hasuraPort: readInteger(env, PORTS, "HASURA_EXTERNAL_PORT") ?? last.hasuraPort,
    adminSecret: readText(env, "HASURA_GRAPHQL_ADMIN_SECRET") ?? last.adminSecret,
  };
}

/** The variable, if any, with which the user names a database that cannot be the container's. */
export function otherDatabaseVariable(env: Environment): string | undefined {
  const found = readVariable(env, "ENVIO_PG_HOST", "DATABASE_URL", "PG_HOST");
  return found?.value === "localhost" || found?.value === "127.0.0.1" ? undefined : found?.name;
}

/** The variables that the compose file and the indexer both read. */
export function variablesOf(settings: ContainerSettings): Environment {
  return {
    ENVIO_PG_PORT: String(settings.pgPort),
    ENVIO_PG_USER: settings.pgUser,
    ENVIO_PG_PASSWORD: settings.pgPassword,
    ENVIO_PG_DATABASE: settings.pgDatabase,
    HASURA_EXTERNAL_PORT: String(settings.hasuraPort),
    HASURA_GRAPHQL_ADMIN_SECRET: settings.adminSecret,
  };
}

export function hasuraOrigin({ hasuraPort }: ContainerSettings): string {
  return `http://127.0.0.1:${hasuraPort}`;
}
