import { SluiceError, codeOf, messageOf } from "../model/errors.js";
import type { Server } from "./database.js";

const NETWORK_CODES = new Set([
  "EADDRNOTAVAIL",
  "EAI_AGAIN",
  "ECONNABORTED",
  "ECONNREFUSED",
  "ECONNRESET",
  "EHOSTDOWN",
  "EHOSTUNREACH",
  "ENETDOWN",
  "ENETUNREACH",
  "ENOTFOUND",
  "EPIPE",
  "ETIMEDOUT",
]);

const TRANSIENT_STATES = new Set([
  "25006", // read_only_sql_transaction: the primary has become a standby
  "25P03", // idle_in_transaction_session_timeout
  "40001", // serialization_failure
  "40003", // statement_completion_unknown
  "40P01", // deadlock_detected
  "53000", // insufficient_resources
  "53100", // disk_full
  "53200", // out_of_memory
  "53300", // too_many_connections
  "55P03", // lock_not_available
  "57P01", // admin_shutdown
  "57P02", // crash_shutdown
  "57P03", // cannot_connect_now
  "57P05", // idle_session_timeout
  "58030", // io_error
]);

/** `pg` gives these no code. */
const LOST_CONNECTION =
  /^(Connection terminated|timeout expired|timeout exceeded when trying to connect|Client has encountered a connection error)/;

/** PgBouncer reports all its troubles as protocol violations, which otherwise no retry can cure. */
const POOLER_TROUBLE =
  /server conn crashed|server login has been failing|no more connections|_timeout|shutting down|server shutdown|cannot connect|database removed/i;

/** Whether the same work, started again from committed state, can succeed with nothing changed on our side. */
export function isTransient(error: unknown): boolean {
  if (typeof error !== "object" || error === null) return false;
  const code = codeOf(error) ?? "";
  if (code === "08P01") return POOLER_TROUBLE.test(messageOf(error));
  if (code.startsWith("08") || TRANSIENT_STATES.has(code) || NETWORK_CODES.has(code)) return true;
  // A server that is down leaves no Unix socket.
  if (code === "ENOENT") return "syscall" in error && error.syscall === "connect";
  if (LOST_CONNECTION.test(messageOf(error))) return true;
  return "cause" in error && isTransient(error.cause);
}

export function lacksTls(error: unknown): boolean {
  return messageOf(error) === "The server does not support SSL connections";
}

export function addressOf({ host, port }: Server): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Why the first connection failed, in one sentence. */
export function explainConnectionFailure(cause: unknown, server: Server): SluiceError {
  const where = `PostgreSQL at ${addressOf(server)}`;
  const code = codeOf(cause) ?? "";
  const message = messageOf(cause);
  const failure = (text: string, hint?: string): SluiceError => new SluiceError(text, { hint, cause });
  const check = (variables: string): string => `Check ${variables}, or DATABASE_URL if you use that.`;

  if (code === "28P01" || /password authentication failed|SASL/.test(message)) {
    const text = `${where} refused the password of user "${server.user}".`;
    return failure(text, check("ENVIO_PG_USER and ENVIO_PG_PASSWORD"));
  }
  if (code === "3D000" || message.startsWith("no such database")) {
    return failure(`${where} has no database "${server.database}".`, `Create it. ${check("ENVIO_PG_DATABASE")}`);
  }
  if (message.startsWith("unsupported startup parameter")) {
    return failure(
      `${where} is a pooler that refuses a setting: ${message}.`,
      "Take `options` out of DATABASE_URL, and give the role its settings with `alter role ... set`.",
    );
  }
  if (lacksTls(cause)) return failure(`${where} does not offer TLS.`, check("ENVIO_PG_SSL_MODE"));
  if (server.tls === false && /no encryption|SSL off|(SSL|TLS).* required|insecure/i.test(message)) {
    return failure(`${where} refused a connection without TLS: ${message}.`, "Set ENVIO_PG_SSL_MODE=require.");
  }
  if (/CERT|SSL|TLS|SIGNATURE|EPROTO/.test(code) || /\b(SSL|TLS) connection/.test(message)) {
    return failure(
      `TLS with ${where} failed: ${message.trim()}.`,
      "Name its authority's certificate in the URL's sslrootcert or in NODE_EXTRA_CA_CERTS, or use the SSL mode require, which checks none.",
    );
  }
  if (NETWORK_CODES.has(code) || code === "ENOENT" || LOST_CONNECTION.test(message)) {
    const reason = code || (message.includes("timeout") ? "no answer" : "it closed the connection");
    return failure(`Cannot reach ${where} (${reason}).`, `Is it running? ${check("ENVIO_PG_HOST and ENVIO_PG_PORT")}`);
  }
  return failure(`${where} refused the connection: ${message}.`);
}
