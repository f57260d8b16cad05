import { readFileSync } from "node:fs";
import { join, sep } from "node:path";

const SHAREABLE_PROTOCOLS = new Set(["https:", "http:", "git:", "git+https:", "git+http:", "git+ssh:"]);

/** The git or tarball URL that npm installed the package in this folder from, if a teammate could use it too. */
export function shareableOrigin(packageFolder: string): string | undefined {
  const origin = recordedOrigin(packageFolder);
  if (origin === undefined || !URL.canParse(origin)) return undefined;
  const { protocol, hostname, username, password, search } = new URL(origin);
  const isLocal = /^((.+\.)?localhost|127\.[\d.]+|\[::1\])$/i.test(hostname);
  // Only with SSH is a user name no secret. Elsewhere it is often a token, which must not reach a committed file.
  const hasSecret = password !== "" || search !== "" || (username !== "" && protocol !== "git+ssh:");
  return SHAREABLE_PROTOCOLS.has(protocol) && !isLocal && !hasSecret ? origin : undefined;
}

/** npm notes the origin of all it installs in `node_modules/.package-lock.json`, for `npx` too. */
function recordedOrigin(packageFolder: string): string | undefined {
  const parts = packageFolder.split(sep);
  const modules = parts.indexOf("node_modules");
  if (modules < 0) return undefined;
  try {
    const lock = JSON.parse(readFileSync(join(parts.slice(0, modules + 1).join(sep), ".package-lock.json"), "utf8"));
    const origin: unknown = lock.packages[parts.slice(modules).join("/")].resolved;
    return typeof origin === "string" ? origin : undefined;
  } catch {
    // A global install or another package manager keeps no such note.
    return undefined;
  }
}
