import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type Environment, readInteger, readText, readVariable } from "../model/environment.js";
import { SluiceError, codeOf } from "../model/errors.js";
import type { Server, Tls } from "./database.js";

/** Envio's defaults. The embedded database takes clients with the same ones, so that scripts work on both. */
export const DEFAULT_SERVER = {
  host: "localhost",
  port: 5433,
  user: "postgres",
  password: "testing",
  database: "envio-dev",
} as const;

export type ServerSettings = {
  readonly server: Server;
  /** Go on without TLS if the server has none. */
  readonly tlsOptional: boolean;
};

const NAMES = {
  host: ["ENVIO_PG_HOST", "PG_HOST"],
  port: ["ENVIO_PG_PORT", "PG_PORT"],
  user: ["ENVIO_PG_USER", "PG_USER"],
  password: ["ENVIO_PG_PASSWORD", "ENVIO_POSTGRES_PASSWORD", "PG_PASSWORD"],
  database: ["ENVIO_PG_DATABASE", "PG_DATABASE"],
  sslMode: ["ENVIO_PG_SSL_MODE", "SSL_MODE"],
};

const SSL_MODES = new Map<string, Tls["verify"] | "off" | "optional">([
  ["false", "off"],
  ["disable", "off"],
  ["allow", "optional"],
  ["prefer", "optional"],
  ["require", "none"],
  ["no-verify", "none"],
  ["verify-ca", "authority"],
  ["verify-full", "full"],
  ["true", "full"],
]);

const MAX_NAME_BYTES = 63;

/** The PostgreSQL server that the variables name. Undefined means the embedded database. */
export function readServerSettings(env: Environment, root: string): ServerSettings | undefined {
  // `SSL_MODE` is too common a name to mean, by itself, that there is a server.
  const naming = Object.values(NAMES)
    .flat()
    .filter((name) => name !== "SSL_MODE");
  const url = readText(env, "DATABASE_URL");
  // A project written for Envio may use `DATABASE_URL` for another database, so Envio's own host wins.
  if (url !== undefined && readText(env, "ENVIO_PG_HOST") === undefined) return readUrl(url, env, root);
  if (readText(env, ...naming) === undefined) return undefined;
  const { tls, tlsOptional } = readSslMode(readVariable(env, ...NAMES.sslMode), {});
  const server = {
    host: readText(env, ...NAMES.host) ?? DEFAULT_SERVER.host,
    port: readInteger(env, { min: 1, max: 65_535 }, ...NAMES.port) ?? DEFAULT_SERVER.port,
    user: readText(env, ...NAMES.user) ?? DEFAULT_SERVER.user,
    password: readPassword(env) ?? DEFAULT_SERVER.password,
    database: readText(env, ...NAMES.database) ?? DEFAULT_SERVER.database,
    tls,
  };
  return { server, tlsOptional };
}

/** The PostgreSQL schema that holds the tables. */
export function readSchemaName(env: Environment): string {
  const found = readVariable(env, "ENVIO_PG_SCHEMA", "ENVIO_PG_PUBLIC_SCHEMA");
  if (found === undefined) return "public";
  if (Buffer.byteLength(found.value) > MAX_NAME_BYTES) {
    throw new SluiceError(`${found.name} is longer than the ${MAX_NAME_BYTES} bytes that PostgreSQL allows in a name.`);
  }
  if (found.value.startsWith("pg_") || found.value === "information_schema") {
    throw new SluiceError(`${found.name} cannot be "${found.value}": PostgreSQL keeps that name for itself.`);
  }
  return found.value;
}

export function readMaxConnections(env: Environment): number {
  return readInteger(env, { min: 2 }, "ENVIO_PG_MAX_CONNECTIONS") ?? 4;
}

/** Not trimmed: a space can be part of a password. */
function readPassword(env: Environment): string | undefined {
  return NAMES.password.map((name) => env[name]).find(Boolean);
}

function readSslMode(
  mode: { name: string; value: string } | undefined,
  files: Omit<Tls, "verify">,
): { tls: Server["tls"]; tlsOptional: boolean } {
  const meaning = mode === undefined ? "off" : SSL_MODES.get(mode.value.toLowerCase());
  if (meaning === undefined) {
    throw new SluiceError(`${mode?.name} must be one of ${[...SSL_MODES.keys()].join(", ")}, not "${mode?.value}".`);
  }
  if (meaning === "off") return { tls: false, tlsOptional: false };
  if (meaning === "optional") return { tls: { ...files, verify: "none" }, tlsOptional: true };
  // As in libpq, naming an authority asks for it to be checked.
  const verify = meaning === "none" && files.ca !== undefined ? "authority" : meaning;
  return { tls: { ...files, verify }, tlsOptional: false };
}

function readUrl(text: string, env: Environment, root: string): ServerSettings {
  const { query, ...parts } = splitUrl(text);
  const file = (name: string): string | undefined => {
    const path = query.get(name);
    if (!path || (name === "sslrootcert" && path === "system")) return undefined;
    try {
      return readFileSync(resolve(root, path), "utf8");
    } catch (cause) {
      throw new SluiceError(`The ${name} file of DATABASE_URL, ${path}, cannot be read (${codeOf(cause)}).`, { cause });
    }
  };
  const implied = query.get("sslrootcert") === "system" ? "verify-full" : undefined;
  const value = query.get("sslmode") ?? query.get("ssl") ?? implied;
  const mode = value ? { name: "The sslmode of DATABASE_URL", value } : readVariable(env, "ENVIO_PG_SSL_MODE");
  const files = { ca: file("sslrootcert"), cert: file("sslcert"), key: file("sslkey") };
  const { tls, tlsOptional } = readSslMode(mode ?? { name: "sslmode", value: "prefer" }, files);
  const user = query.get("user") || parts.user || DEFAULT_SERVER.user;
  const port = { "The port of DATABASE_URL": query.get("port") || parts.port };
  const server = {
    host: query.get("host") || parts.host || DEFAULT_SERVER.host,
    port: readInteger(port, { min: 1, max: 65_535 }, ...Object.keys(port)) ?? 5432,
    user,
    password: query.get("password") || parts.password || (readPassword(env) ?? ""),
    database: query.get("dbname") || parts.database || user,
    tls,
    options: query.get("options") ?? undefined,
  };
  return { server, tlsOptional };
}

type UrlParts = Record<"host" | "port" | "user" | "password" | "database", string> & { query: URLSearchParams };

function splitUrl(text: string): UrlParts {
  // The error has no cause and quotes nothing, because the text holds a password.
  const malformed = new SluiceError("DATABASE_URL is not a PostgreSQL URL.", {
    hint: "Write it as postgresql://user:password@host:5432/database, with characters such as # / ? % in the password percent-encoded.",
  });
  // An @ past the host means that an unescaped character cut the password short.
  if (!/^postgres(ql)?:\/\/[^/?#]*(\/[^@?#]*)?(\?[^@=#]*(=[^#]*)?)?$/i.test(text)) throw malformed;
  try {
    // `URL` refuses a user with no host, which is how a Unix socket is written.
    const url = new URL(text.replace("@/", "@localhost/"));
    return {
      host: decodeURIComponent(url.hostname).replace(/^\[(.*)\]$/, "$1"),
      port: url.port,
      user: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
      database: decodeURIComponent(url.pathname.slice(1)),
      query: url.searchParams,
    };
  } catch {
    throw malformed;
  }
}
