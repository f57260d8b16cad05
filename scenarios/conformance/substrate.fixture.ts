import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { decode } from "cbor-x";
import { loadHashes } from "../../runtime/sources/substrate/hashes.js";
import { Cursor, toHex } from "../../runtime/sources/substrate/scale/cursor.js";
import { compact } from "../../runtime/sources/substrate/scale/encode.js";
import { hashOf, LocalNode, type LocalRuntime } from "../../runtime/testing/substrate/local-node.js";
import { recordedData } from "../support/shared-data.js";

export const dataPath = (path: string) => join(recordedData, "substrate", path);

export const bytesOf = (path: string) =>
  (path.endsWith(".gz") ? gunzipSync : Buffer.from)(readFileSync(dataPath(path)));

export const jsonOf = (path: string) => JSON.parse(bytesOf(path).toString());

export const runtimeOf = (path: string, specName: string, specVersion: number): LocalRuntime => ({
  specName,
  specVersion,
  metadata: toHex(bytesOf(path)),
});

export type Recorded = {
  number: number;
  hash: string;
  parentHash: string;
  extrinsics: string[];
  events: string;
  storage?: Record<string, string>;
  runtime?: LocalRuntime;
};

/** A file of `blocks/`. `keeps` can leave out a record. */
export async function publicBlocks(
  name: string,
  keeps = (_block: number, _event: number) => true,
): Promise<Recorded[]> {
  const hashes = await loadHashes();
  return decode(bytesOf(`blocks/${name}.cbor.bin.gz`)).map((entry: { block: Uint8Array; events: Uint8Array[] }) => {
    const cursor = new Cursor(Buffer.from(entry.block));
    const [parentHash, number] = [cursor.hex(32), Number(cursor.compact())];
    cursor.skip(64);
    // Each item of the digest is its kind, an engine's id and bytes.
    cursor.list(() => [cursor.skip(5), cursor.skip(cursor.count())]);
    const hash = toHex(hashes["blake2-256"](cursor.bytes.subarray(0, cursor.at)));
    const extrinsics = cursor.list(() => {
      const start = cursor.at;
      cursor.skip(cursor.count());
      return toHex(cursor.bytes.subarray(start, cursor.at));
    });
    const records = entry.events.filter((_, index) => keeps(number, index));
    return {
      number,
      hash,
      parentHash,
      extrinsics,
      events: toHex(Buffer.concat([compact(records.length), ...records])),
    };
  });
}

/** A folder of `recorded/`. `keys` has the storage key of each name that the recording uses. */
export function chopsticksBlocks(folder: string, keys: Record<string, string> = {}): Recorded[] {
  return jsonOf(`recorded/${folder}/blocks.json.gz`).map(
    ({ number, hash, chain_getBlock: { block }, systemEvents, storage }) => ({
      number,
      hash,
      parentHash: block.header.parentHash,
      extrinsics: block.extrinsics,
      events: systemEvents,
      storage: Object.fromEntries(Object.entries(keys).map(([name, key]) => [key, storage[name]])),
    }),
  );
}

export async function replay(blocks: Recorded[], runtime: LocalRuntime, ss58Prefix?: number): Promise<LocalNode> {
  const base = { number: blocks[0]!.number - 1, hash: blocks[0]!.parentHash };
  const node = new LocalNode({ runtime, genesisHash: hashOf(runtime.specName), ss58Prefix, base });
  for (const block of blocks) node.push(block);
  return node.start();
}

/** The ten Polkadot blocks, less the one record that does not fit their metadata. */
export const polkadotBlocks = () => publicBlocks("blocks", (block, event) => block !== 15950023 || event !== 41);

export const polkadot = () => runtimeOf("blocks/polkadot-18977445.scale.gz", "polkadot", 1000001);

/** A chain that repeats those ten from block 1 on, and goes on a little beyond `length`, so that it is final up to there. */
export async function polkadotLoop(length: number) {
  const [blocks, runtime] = [await polkadotBlocks(), polkadot()];
  const node = new LocalNode({ runtime, genesisHash: hashOf("loop"), ss58Prefix: 0 });
  for (let i = 0; i < length + 10; i++) node.push({ ...blocks[i % blocks.length]!, hash: hashOf(`${i}`) });
  return { node: await node.start(), runtime };
}
