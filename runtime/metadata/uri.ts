import { failure, type MetadataFailure } from "./failure.js";
import { type Document, parseDocument } from "./parse-document.js";

export type Protocol = "ipfs" | "arweave";

/** Where a document can be asked for: at gateways, at a URL, or first the one and then the other. */
export type Location = {
  /** Equal for spellings of one URI. A gateway's URL has its own, so that no host can speak for an `ipfs://` URI. */
  readonly key: string;
  /** The path is encoded, and cannot climb above its root. */
  readonly content?: { readonly protocol: Protocol; readonly path: string } | undefined;
  readonly url?: URL;
};

const MAX_URL_LENGTH = 8_192;
const CID = "Qm[1-9A-HJ-NP-Za-km-z]{44}|b[a-z2-7]{50,}";
const BARE_CID = new RegExp(`^(${CID})(/|$)`);
const GATEWAY_PATH = new RegExp(`^/ipfs/(${CID})(/|$)`);
const GATEWAY_HOST = new RegExp(`^(${CID})\\.ipfs\\.`);

/** Reads a URI as tokens really write them. One that holds its document gives it at once. */
export function readUri(written: string, maxBytes: number): Location | Document | MetadataFailure {
  // Strings that come out of fixed-size storage are padded with NUL.
  const uri = written.replaceAll("\0", "").toWellFormed().trim();
  if (/^(data:|\{)/i.test(uri)) return readInline(uri, maxBytes);
  if (uri.length > MAX_URL_LENGTH) return failure("bad-uri", `The URI has over ${MAX_URL_LENGTH} characters.`);
  if (/^https?:\/\//i.test(uri) && URL.canParse(uri)) return readUrl(new URL(uri));

  const content = contentOf(uri);
  if (content !== undefined) return { key: `${content.protocol}:${content.path}`, content };
  return failure("bad-uri", `${JSON.stringify(uri.slice(0, 200))} is no IPFS, Arweave, HTTP or data URI.`);
}

function readUrl(url: URL): Location {
  url.hash = url.username = url.password = "";
  const { hostname, pathname } = url;
  const [, subdomain] = GATEWAY_HOST.exec(hostname) ?? [];
  let content: Location["content"];
  if (subdomain !== undefined) content = contentOf(`ipfs://${subdomain}${pathname}`);
  else if (GATEWAY_PATH.test(pathname)) content = contentOf(pathname);
  else if (hostname === "arweave.net") content = contentOf(`ar:/${pathname}`);
  return { key: url.href, content, url };
}

function contentOf(uri: string): Location["content"] {
  const [, scheme = "", rest = ""] = BARE_CID.test(uri)
    ? [uri, "ipfs", uri]
    : (/^(ipfs|ipns|ar):\/{1,3}(?:ipfs\/)?(.*)$/is.exec(uri) ?? /^\/?(ipfs|ipns)\/(.*)$/s.exec(uri) ?? []);
  const [path = ""] = rest.split(/[?#]/);
  const segments = path.split("/").filter(Boolean).map(percentDecode);
  // A gateway is trusted and may be private, so nothing but its content may be within a stranger's reach.
  if (segments.some((segment) => /^\.\.?$|[/\\]/.test(segment))) return undefined;
  const [root = ""] = segments;
  const encoded = segments.map(encodeURIComponent).join("/");
  switch (scheme.toLowerCase()) {
    case "ipfs":
      return /^[a-z\d]+$/i.test(root) ? { protocol: "ipfs", path: `ipfs/${encoded}` } : undefined;
    case "ipns":
      return /^[a-z\d.-]+$/i.test(root) ? { protocol: "ipfs", path: `ipns/${encoded}` } : undefined;
    case "ar":
      return /^[\w-]{43}$/.test(root) ? { protocol: "arweave", path: encoded } : undefined;
  }
  return undefined;
}

function readInline(uri: string, maxBytes: number): Document | MetadataFailure {
  const start = uri.startsWith("{") ? 0 : uri.indexOf(",") + 1;
  if (start === 0 && !uri.startsWith("{")) return failure("bad-uri", "The data URI has no comma.");
  const payload = uri.slice(start);
  const tooLarge = failure("too-large", `The URI holds over ${maxBytes} bytes.`);
  if (payload.length > 3 * maxBytes) return tooLarge;
  const isBase64 = /;\s*base64,$/i.test(uri.slice(0, start));
  const decoded = start === 0 ? payload : percentDecode(payload);
  const text = isBase64 ? Buffer.from(decoded, "base64").toString() : decoded;
  if (Buffer.byteLength(text) > maxBytes) return tooLarge;
  const document = parseDocument(text, "The URI");
  // Contracts often leave their JSON unencoded, and then a %22 in it belongs to an image's own data URI.
  return "json" in document || isBase64 ? document : parseDocument(payload, "The URI");
}

/** A percent sign that starts no escape stays, as in "100% wool". */
function percentDecode(text: string): string {
  return text.replace(/[%\da-f]+/gi, (run) =>
    run.includes("%") ? Buffer.from(run.replace(/%([\da-f]{2})/gi, toByte), "latin1").toString() : run,
  );
}

function toByte(_escape: string, hex: string): string {
  return String.fromCharCode(parseInt(hex, 16));
}
