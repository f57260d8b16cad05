import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { systemClock } from "../../runtime/model/clock.js";
import { SluiceError } from "../../runtime/model/errors.js";
import { silentLogger } from "../../runtime/model/logger.js";
import { isFields } from "../../runtime/model/values.js";
import { requireEndpoints } from "../../runtime/sources/create-source.js";
import { createNetworkTransport } from "../../runtime/sources/rpc/network-transport.js";
import type { BlockId } from "../../runtime/sources/state-reads.js";
import { describeRuntime } from "../../runtime/sources/substrate/metadata/metadata.js";
import {
  listMetadataFiles,
  type MetadataFile,
  SavedMetadata,
} from "../../runtime/sources/substrate/metadata/saved-metadata.js";
import { findStretches } from "../../runtime/sources/substrate/node/runtimes.js";
import { type Asking, headProbe, SubstrateNode } from "../../runtime/sources/substrate/node/substrate-node.js";
import { toHex } from "../../runtime/sources/substrate/scale/cursor.js";
import type { SubstrateChain } from "../../runtime/sources/substrate/settings.js";
import { displayPath, isFile } from "../project/files.js";

export type SaveOptions = { readonly onlyLatest: boolean; readonly print: (line: string) => void };

/** An indexer waits for a node for ever. A command should not. */
const STALL_CHECK_MS = 500;
const STALLED_CHECKS = 6;

/** Writes a file for each runtime that the chain has had from its start block on, unless there is one. */
export async function saveMetadata(chain: SubstrateChain, options: SaveOptions): Promise<void> {
  const { id: chainId, source } = chain;
  const { root, own, endpoints } = source;
  const folder = displayPath(root, own.metadataPath);
  requireEndpoints(chainId, source, silentLogger);
  if (isFile(own.metadataPath)) {
    throw new SluiceError(`The metadata of chain ${chainId} is one file, ${folder}.`, {
      hint: "Name a folder in the config.",
    });
  }
  const saved = listMetadataFiles(own.metadataPath).map(
    (path) => new SavedMetadata(path, { root, typesBundle: undefined }),
  );
  const checkGenesis = (hash: string, host: string): void => {
    if (saved.every(({ contents }) => contents.synthetic !== undefined || (contents.genesisHash ?? hash) === hash))
      return;
    throw new SluiceError(`Chain ${chainId}: ${host} serves another chain than the metadata in ${folder} is of.`, {
      hint: "Check the URL. If it is right, delete those files first.",
    });
  };
  const tools = { logger: silentLogger, clock: systemClock, transport: createNetworkTransport() };
  const node = new SubstrateNode({ ...tools, chainId, endpoints, checkGenesis });

  const stop = new AbortController();
  let stalls = 0;
  const watch = setInterval(() => {
    const { waitingFor } = node.pool;
    stalls = waitingFor === undefined ? 0 : stalls + 1;
    if (stalls >= STALLED_CHECKS) stop.abort(new SluiceError(`Chain ${chainId}: ${waitingFor}`));
  }, STALL_CHECK_MS);
  try {
    await saveAll(chain, node, { live: false, signal: stop.signal }, options);
  } catch (error) {
    throw stop.signal.aborted ? stop.signal.reason : error;
  } finally {
    clearInterval(watch);
    stop.abort();
    await node.pool.close();
  }
}

async function saveAll(
  chain: SubstrateChain,
  node: SubstrateNode,
  asking: Asking,
  { onlyLatest, print }: SaveOptions,
): Promise<void> {
  const { root, own } = chain.source;
  const { header: head } = await node.pool.run(asking, (session) => headProbe.latest(session, false));
  const [properties] = await node.pool.run(asking, ({ send }) => send([{ method: "system_properties", params: [] }]));
  const ss58Prefix =
    isFields(properties) && typeof properties.ss58Format === "number" ? properties.ss58Format : undefined;

  const last = onlyLatest ? head.number : Math.min(head.number, chain.endBlock ?? Infinity);
  // The start block is executed by the runtime in its parent's state.
  const first = onlyLatest || chain.startsAtHead ? last : Math.min(last, Math.max(0, chain.startBlock - 1));
  const blocksAt = async (numbers: number[]): Promise<BlockId[]> =>
    (await node.hashes(numbers, asking, last)).map((hash = "", i) => ({ number: numbers[i] ?? 0, hash }));
  const stretches = await findStretches(first, last, async (numbers) => node.versions(await blocksAt(numbers), asking));

  for (const { start, version } of stretches) {
    const { specName, specVersion } = version;
    const path = join(own.metadataPath, `${specName.replace(/[^\w-]/g, "_").slice(0, 100)}-${specVersion}.json`);
    const line = `Chain ${chain.id}: ${describeRuntime(version)}, from block ${start}`;
    if (existsSync(path)) {
      print(`${line}, is in ${displayPath(root, path)} already.`);
      continue;
    }
    const [block] = await blocksAt([start]);
    const metadata = toHex(await node.metadata(block as BlockId, version, asking));
    const file: MetadataFile = { specName, specVersion, genesisHash: node.genesisHash, ss58Prefix, metadata };
    mkdirSync(own.metadataPath, { recursive: true });
    writeFileSync(`${path}.part`, `${JSON.stringify(file, undefined, 2)}\n`);
    renameSync(`${path}.part`, path);
    print(`${line}, is now in ${displayPath(root, path)}.`);
  }
}
