import { SluiceError } from "../../../runtime/model/errors.js";
import type { Note } from "../imported.js";
import type { Sources } from "./verified-abi.js";

/** The block in which the contract was deployed, or else 0, which is slower but misses nothing. */
export async function findStartBlock(address: string, { explorers, node }: Sources, note: Note): Promise<number> {
  const reasons: string[] = [];
  for (const source of [...explorers, ...(node === undefined ? [] : [node])]) {
    try {
      const block = await source.deploymentBlock(address);
      if (block === undefined) continue;
      note(`${address} was deployed in block ${block}.`);
      return block;
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      reasons.push("name" in source ? `${source.name}: ${error.message}` : error.message);
    }
  }
  const advice = "Set start_block in config.yaml to skip the blocks before it.";
  note([`The deployment block of ${address} is unknown, so indexing starts at 0.`, ...reasons, advice].join("\n  "));
  return 0;
}
