import { type Environment, readPort, readText } from "../model/environment.js";
import { type Limits, readLimits } from "./limits.js";

/** Envio's, and so known to everyone. */
export const DEFAULT_ADMIN_SECRET = "testing";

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
