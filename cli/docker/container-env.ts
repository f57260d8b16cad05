import { type Environment, readText } from "../../runtime/model/environment.js";
import { readContainerRecord } from "./container-record.js";
import { hasuraOrigin, otherDatabaseVariable, readContainerSettings, variablesOf } from "./container-settings.js";

/**
 * While the project's containers are up, adds the variables that lead to them. The user's own values win, and with a
 * database elsewhere nothing is added, because the containers' Hasura could not see its tables.
 */
export function withContainers(root: string, env: Environment): Environment {
  const record = readContainerRecord(root);
  if (!record?.running || otherDatabaseVariable(env) !== undefined) return env;
  const settings = readContainerSettings(env, record.settings);
  return {
    ...env,
    ...variablesOf(settings),
    ENVIO_PG_HOST: readText(env, "ENVIO_PG_HOST") ?? "127.0.0.1",
    HASURA_GRAPHQL_ENDPOINT: readText(env, "HASURA_GRAPHQL_ENDPOINT") ?? `${hasuraOrigin(settings)}/v1/metadata`,
  };
}
