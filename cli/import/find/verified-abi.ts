import { SluiceError } from "../../../runtime/model/errors.js";
import type { Note } from "../imported.js";
import type { ChainNode } from "./chain-node.js";
import type { Explorer, Verified } from "./explorer.js";

const MAX_CONTRACTS = 100;
const HINT = 'Check the address and the chain, or use "envio init contract-import local" with its ABI.';

export type Sources = { readonly explorers: readonly Explorer[]; readonly node: ChainNode | undefined };

/** The ABI of all the code that can emit a log from this address: its own, and that behind it if it is a proxy. */
export async function verifiedAbi(
  address: string,
  { explorers, node }: Sources,
  note: Note,
): Promise<{ name: string | undefined; abi: unknown[] }> {
  // A set's loop also visits what is added to it, once each, so proxies that point at one another end.
  const addresses = new Set([address.toLowerCase()]);
  const found: Verified[] = [];
  const ends: Verified[] = [];
  const missing: string[] = [];
  for (const each of addresses) {
    const { verified, reasons } = await firstVerified(each, explorers, note);
    // The node knows today's implementation, where an explorer may remember an earlier one.
    const behind = [(await node?.implementationOf(each)) ?? [], ...(verified?.implementations ?? [])].flat();
    const implementations = new Set(behind.map((one) => one.toLowerCase()).filter((one) => one !== each));
    for (const one of implementations) addresses.add(one);
    if (addresses.size > MAX_CONTRACTS) {
      throw new SluiceError(`${address} has more than ${MAX_CONTRACTS} contracts behind it.`, { hint: HINT });
    }
    if (implementations.size > 0) note(`${each} is a proxy for ${[...implementations].join(", ")}.`);
    if (verified === undefined) missing.push([`Found no ABI for ${each}.`, ...reasons].join("\n  "));
    else found.push(verified);
    if (verified !== undefined && implementations.size === 0) ends.push(verified);
  }
  // A proxy's own ABI alone would make an indexer that misses every event of interest.
  if (ends.length === 0 && missing.length > 0) throw new SluiceError(missing.join("\n"), { hint: HINT });
  for (const line of missing) note(`${line}\n  Its own events are left out.`);
  const name = ends.length === 1 ? ends[0]?.name : found[0]?.name;
  return { name, abi: [...new Set([...ends, ...found])].flatMap(({ abi }) => abi) };
}

async function firstVerified(
  address: string,
  explorers: readonly Explorer[],
  note: Note,
): Promise<{ verified?: Verified; reasons: string[] }> {
  const reasons: string[] = [];
  for (const explorer of explorers) {
    try {
      const verified = await explorer.contract(address);
      if (verified !== undefined) {
        note(`${explorer.name} has the ABI of ${address}.`);
        return { verified, reasons };
      }
      reasons.push(`${explorer.name}: It is not verified there.`);
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      reasons.push(`${explorer.name}: ${error.message}`);
    }
  }
  return { reasons };
}
