import { basename, resolve } from "node:path";
import { z } from "zod";
import { parseJson } from "../../../runtime/sources/rpc/json.js";
import { readAbiFile } from "../../project/abi/abi-file.js";
import { readTextFile, sizeLimits } from "../../project/files.js";
import { Problems } from "../../project/problems.js";
import { isAddress } from "./explorer.js";

/** Hardhat's artifacts have a name, and hardhat-deploy's an address. */
const artifact = z.object({
  contractName: z.string().optional().catch(undefined),
  address: z.string().refine(isAddress).optional().catch(undefined),
});

export type LocalAbi = { readonly name: string; readonly abi: readonly unknown[]; readonly address?: string };

/** Takes every form that `abi_file_path` does. */
export function readLocalAbi(path: string): LocalAbi {
  const text = readTextFile(resolve(path), path, sizeLimits.abi);
  const problems = new Problems();
  const file = readAbiFile(text, path, problems);
  if (file === undefined) throw problems.toError();
  const { contractName, address } = artifact.safeParse(parseJson(text)).data ?? {};
  const written = [...new Set(file.eventNames)].flatMap((name) => file.eventsNamed(name) ?? []);
  // A list of signatures may have events, such as those with keywords for names, that only `eventsNamed` can read.
  const abi = /"\s*event\s/.test(text) ? [...written, ...file.entries] : file.entries;
  return { name: contractName ?? basename(path).replace(/\..*/s, ""), abi, address };
}
