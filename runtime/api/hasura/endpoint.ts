import { type Environment, readBoolean, readText } from "../../model/environment.js";
import { SluiceError } from "../../model/errors.js";

/** The addresses of a real Hasura. None holds a password. */
export type HasuraEndpoint = {
  /** With no slash at its end. */
  readonly baseUrl: string;
  readonly consoleUrl: string;
  readonly graphqlUrl: string;
  readonly metadataUrl: string;
};

/** The Hasura that `HASURA_GRAPHQL_ENDPOINT` names, unless `ENVIO_HASURA` turns the API off. */
export function hasuraEndpoint(env: Environment): HasuraEndpoint | undefined {
  const text = readText(env, "HASURA_GRAPHQL_ENDPOINT");
  if (text === undefined || readBoolean(env, "ENVIO_HASURA") === false) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw new SluiceError("HASURA_GRAPHQL_ENDPOINT must be an http or https URL with no user, password or query.", {
      hint: "For example http://localhost:8080/v1/metadata. The secret goes in HASURA_GRAPHQL_ADMIN_SECRET.",
    });
  }
  const baseUrl = url.origin + url.pathname.replace(/(\/v1\/(metadata|graphql|query)|\/console)?\/*$/, "");
  return {
    baseUrl,
    consoleUrl: `${baseUrl}/console`,
    graphqlUrl: `${baseUrl}/v1/graphql`,
    metadataUrl: `${baseUrl}/v1/metadata`,
  };
}

export function readAdminSecret(env: Environment): string {
  return readText(env, "HASURA_GRAPHQL_ADMIN_SECRET") ?? "testing";
}
