import { type Environment, readPort, readText } from "../model/environment.js";
import { type Limits, readLimits } from "./limits.js";

/** Envio's, and so known to everyone. */
const DEFAULT_ADMIN_SECRET = "testing";

export type ApiSettings = {
  readonly host: string;
  readonly port: number;
  readonly adminSecret: string;
  readonly limits: Limits;
};

export function readApiSettings(env: Environment): ApiSettings {
  return {
    host: readText(env, "ENVIO_API_HOST") ?? "127.0.0.1",
    port: readPort(env, "HASURA_EXTERNAL_PORT") ?? 8080,
    adminSecret: readText(env, "HASURA_GRAPHQL_ADMIN_SECRET") ?? DEFAULT_ADMIN_SECRET,
    limits: readLimits(env),
  };
}

/** For a server that is bound to this IP address. */
export function exposureWarning(address: string, adminSecret: string): string | undefined {
  if (adminSecret !== DEFAULT_ADMIN_SECRET || /^(::1$|(::ffff:)?127\.)/.test(address)) return undefined;
  return (
    `INSECURE: the GraphQL API listens on ${address} with the default admin secret, ` +
    "so anyone who can reach it is admin. Set HASURA_GRAPHQL_ADMIN_SECRET."
  );
}
