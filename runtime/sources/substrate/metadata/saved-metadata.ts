import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { codeOf, messageOf, SluiceError } from "../../../model/errors.js";
import { isFields } from "../../../model/values.js";
import { parseJson } from "../../rpc/json.js";
import { fromHex, isHex } from "../scale/cursor.js";
import type { LegacyOptions } from "./legacy-metadata.js";
import type { Metadata, RuntimeVersion } from "./metadata.js";
import { parseMetadata } from "./parse-metadata.js";

/** What `envio substrate metadata` writes. */
export type MetadataFile = RuntimeVersion & {
  /** Set where the runtime is made up, for a demo or a test. */
  readonly synthetic?: string;
  readonly genesisHash: string | undefined;
  readonly ss58Prefix: number | undefined;
  readonly metadata: string;
};

type Contents = Partial<Omit<MetadataFile, "metadata">> & { readonly bytes: Buffer };

const ENDINGS = /\.(json|scale|hex|bin)(\.gz)?$/;
const MAX_BYTES = 64 * 2 ** 20;
/** `kusama-1020.scale`, or as subxt has it, `kusama_v9_1020.scale`. */
const RUNTIME_IN_NAME = /^(.+?)[-_](?:v\d+[-_])?(\d+)\./;

/** The metadata files in a folder, the newest runtime first. A path of one file is a list of one. */
export function listMetadataFiles(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats === undefined ? [] : [path];
  const names = readdirSync(path).filter((name) => ENDINGS.test(name) && !name.startsWith("."));
  const versionOf = (name: string): number => Number(RUNTIME_IN_NAME.exec(name)?.[2] ?? 0);
  return names.sort((a, b) => versionOf(b) - versionOf(a) || (a < b ? -1 : 1)).map((name) => join(path, name));
}

/** One runtime's file in the project. It is read and parsed only as far as it is asked about. */
export class SavedMetadata {
  readonly path: string;
  readonly #options: Omit<LegacyOptions, "runtime">;
  #contents: Contents | undefined;
  #metadata: Metadata | undefined;

  constructor(path: string, options: Omit<LegacyOptions, "runtime">) {
    this.path = path;
    this.#options = options;
  }

  get contents(): Contents {
    return (this.#contents ??= readContents(this.path));
  }

  get metadata(): Metadata {
    const { bytes, specName, specVersion } = this.contents;
    const runtime = specName === undefined || specVersion === undefined ? undefined : { specName, specVersion };
    return (this.#metadata ??= parseMetadata(bytes, basename(this.path), { ...this.#options, runtime }));
  }
}

/** Takes our own files, a node's JSON answer, hex and plain SCALE, each also in gzip. */
function readContents(path: string): Contents {
  const name = basename(path);
  const [, specName, version] = RUNTIME_IN_NAME.exec(name) ?? [];
  const fromName = { specName, specVersion: version === undefined ? undefined : Number(version) };
  const bytes = readBytes(path);
  const start = bytes.toString("latin1", 0, 16).replace(/^\xef\xbb\xbf/, "");
  if (!/^\s*(\{\s*("|$)|"?0x)/.test(start)) return { ...fromName, bytes };

  const text = bytes.toString().trim();
  const json = text.startsWith("0x") ? text : parseJson(text);
  const file = isFields(json) ? json : { metadata: json };
  const hex = file.metadata ?? file.result;
  if (!isHex(hex)) throw new SluiceError(`${name} holds no metadata.`, { hint: "Delete it, and save it again." });
  const [asText, asNumber] = [
    (value: unknown) => (typeof value === "string" ? value : undefined),
    (value: unknown) => (typeof value === "number" ? value : undefined),
  ];
  return {
    specName: asText(file.specName) ?? fromName.specName,
    specVersion: asNumber(file.specVersion) ?? fromName.specVersion,
    synthetic: asText(file.synthetic),
    genesisHash: asText(file.genesisHash),
    ss58Prefix: asNumber(file.ss58Prefix),
    bytes: fromHex(hex),
  };
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error(`it is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB`);
    const bytes = readFileSync(path);
    return path.endsWith(".gz") ? gunzipSync(bytes, { maxOutputLength: MAX_BYTES }) : bytes;
  } catch (cause) {
    const reason = codeOf(cause) === "ENOENT" ? "it does not exist" : messageOf(cause);
    throw new SluiceError(`${basename(path)} cannot be read: ${reason}.`, { cause });
  }
}
