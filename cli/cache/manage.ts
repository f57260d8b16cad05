import { relative } from "node:path";
import { messageOf, SluiceError } from "../../runtime/model/errors.js";
import type { BlockRange } from "../../runtime/model/item.js";
import { type Disk, realDisk } from "../../runtime/sources/cache/disk.js";
import { dropChain, dropRange } from "../../runtime/sources/cache/drop.js";
import { filesByChain, sizeOf, summarize } from "../../runtime/sources/cache/summary.js";
import type { GlobalOptions } from "../global-options.js";
import { locateProject } from "../project/locate-project.js";
import { readCacheSettings } from "./settings.js";

export type DropOptions = { readonly chain?: string; readonly from?: string; readonly to?: string };

type Opened = { readonly disk: Disk; readonly place: string; readonly maxBytes: number };

const RANGES_SHOWN = 4;

/** `envio cache`. */
export function showCache(options: GlobalOptions): Promise<string> {
  return withDisk(options, async ({ disk, place, maxBytes }) => {
    const chains = await summarize(disk);
    if (chains.length === 0) return `The chain cache in ${place} is empty.`;
    const total = chains.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
    const lines = [`The chain cache in ${place} holds ${describeSize(total)} of at most ${describeSize(maxBytes)}.`];
    for (const { chainId, sizeBytes, streams } of chains) {
      lines.push("", `Chain ${chainId}: ${describeSize(sizeBytes)}`);
      const width = Math.max(0, ...streams.map(({ title }) => title.length));
      for (const { title, count, ranges } of streams) {
        lines.push(`  ${title.padEnd(width)}  ${count.toLocaleString("en")} in blocks ${describeRanges(ranges)}`);
      }
    }
    return lines.join("\n");
  });
}

/** `envio cache drop`. */
export function dropCache(options: GlobalOptions & DropOptions): Promise<string> {
  const [chainId, fromBlock, toBlock] = (["chain", "from", "to"] as const).map((flag) => wholeNumber(flag, options));
  const isRange = fromBlock !== undefined || toBlock !== undefined;
  const range = { fromBlock: fromBlock ?? 0, toBlock: toBlock ?? Infinity };
  if (range.fromBlock > range.toBlock) throw new SluiceError(`--from ${fromBlock} is above --to ${toBlock}.`);
  return withDisk(options, async ({ disk, place }) => {
    const all = await filesByChain(disk);
    if (all.length === 0) return `The chain cache in ${place} is empty.`;
    const hint = `It has: ${all.map((files) => files.chainId).join(", ")}.`;
    const chains = all.filter((files) => (chainId ?? files.chainId) === files.chainId);
    if (chains.length === 0) throw new SluiceError(`The chain cache has no chain ${chainId}.`, { hint });
    if (isRange && chains.length > 1) {
      throw new SluiceError("The chain cache has several chains, so a range of blocks needs --chain.", { hint });
    }
    const lines = [];
    for (const files of chains) {
      await (isRange ? dropRange(disk, files, range) : dropChain(disk, files));
      const what = isRange
        ? `blocks ${range.fromBlock} ${toBlock === undefined ? "and up" : `to ${toBlock}`}`
        : undefined;
      lines.push(`Dropped ${what ?? describeSize(sizeOf(files))} of chain ${files.chainId}.`);
    }
    return [...lines, "Rows that were indexed from them stay until you run with -r."].join("\n");
  });
}

async function withDisk(options: GlobalOptions, work: (opened: Opened) => Promise<string>): Promise<string> {
  const { root, env } = locateProject(options, process.env);
  const { folder, maxBytes } = readCacheSettings(env, root);
  const place = relative(root, folder).startsWith("..") ? folder : relative(root, folder) || ".";
  try {
    return await work({ disk: realDisk(folder), place, maxBytes });
  } catch (cause) {
    if (cause instanceof SluiceError) throw cause;
    throw new SluiceError(`The chain cache in ${place} cannot be used: ${messageOf(cause)}`, { cause });
  }
}

function wholeNumber(flag: keyof DropOptions, options: DropOptions): number | undefined {
  const text = options[flag];
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new SluiceError(`--${flag} must be a whole number, not "${text}".`);
}

function describeSize(bytes: number): string {
  if (bytes < 2 ** 20) return `${Math.ceil(bytes / 2 ** 10)} kB`;
  return `${(bytes / 2 ** 20).toLocaleString("en", { maximumFractionDigits: 1 })} MB`;
}

function describeRanges(ranges: readonly BlockRange[]): string {
  const shown = ranges.slice(0, RANGES_SHOWN).map(({ fromBlock, toBlock }) => `${fromBlock}-${toBlock}`);
  const more = ranges.length - shown.length;
  return shown.join(", ") + (more > 0 ? ` and ${more} more, up to ${ranges.at(-1)?.toBlock}` : "");
}
