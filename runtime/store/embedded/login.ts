import { createHash, timingSafeEqual } from "node:crypto";
import { DEFAULT_SERVER } from "../database-settings.js";
import type { Peer } from "./peer.js";
import { ProtocolError, bodyOf, encode, readStrings } from "./wire.js";

export type Login =
  | { readonly kind: "session"; readonly settings: ReadonlyMap<string, string> }
  | { readonly kind: "cancel"; readonly key: string }
  | { readonly kind: "failed" };

const CANCEL_REQUEST = 80_877_102;
const ENCRYPTION_REQUESTS = [80_877_103, 80_877_104];
const PROTOCOL_3_0 = 3 << 16;
const ASK_FOR_PASSWORD = 3;

/** Reads a connection's opening messages and checks its password. It needs no turn. */
export async function logIn(peer: Peer, password: string): Promise<Login> {
  const startup = await peer.readStartup();
  if (startup === undefined) return { kind: "failed" };
  const code = startup.length < 8 ? 0 : startup.readInt32BE(4);
  if (code === CANCEL_REQUEST) return { kind: "cancel", key: startup.toString("hex", 8) };
  if (ENCRYPTION_REQUESTS.includes(code)) {
    peer.send(Buffer.from("N"));
    return logIn(peer, password);
  }
  if (code >> 16 !== 3) throw new ProtocolError("unsupported frontend protocol");

  const parameters = new Map<string, string>();
  const strings = readStrings(startup.subarray(8));
  for (let i = 0; i + 1 < strings.length; i += 2) parameters.set(strings[i] ?? "", strings[i + 1] ?? "");
  const extensions = [...parameters.keys()].filter((name) => name.startsWith("_pq_."));
  if (code !== PROTOCOL_3_0 || extensions.length > 0) {
    peer.send(encode("v", PROTOCOL_3_0, extensions.length, ...extensions));
  }

  peer.send(encode("R", ASK_FOR_PASSWORD));
  const answer = await peer.readPassword();
  if (answer?.type !== "p") return { kind: "failed" };
  const user = parameters.get("user") ?? "";
  const database = parameters.get("database") || user;
  const [given = ""] = readStrings(bodyOf(answer), 1);
  if (user !== DEFAULT_SERVER.user || !timingSafeEqual(digest(given), digest(password))) {
    peer.dismiss("28P01", `password authentication failed for user "${user}"`);
    return { kind: "failed" };
  }
  // Inside PGlite the one database is called postgres.
  if (database !== DEFAULT_SERVER.database && database !== "postgres") {
    peer.dismiss("3D000", `database "${database}" does not exist`);
    return { kind: "failed" };
  }

  const options = readOptions(parameters.get("options") ?? "");
  for (const name of ["user", "database", "options", "replication", ...extensions]) parameters.delete(name);
  return { kind: "session", settings: new Map([...options, ...parameters]) };
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** `-c name=value` and `--name=value`, where a backslash keeps the next character. */
function readOptions(text: string): [string, string][] {
  return [...text.matchAll(/(?:-c\s*|--)([\w.-]+)=((?:\\.|\S)*)/g)].map(([, name = "", value = ""]) => [
    name.replaceAll("-", "_"),
    value.replace(/\\(.)/g, "$1"),
  ]);
}
