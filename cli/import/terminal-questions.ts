import { homedir } from "node:os";
import { isCancel, multiselect, select, text } from "@clack/prompts";
import { SluiceError } from "../../runtime/model/errors.js";
import { chainIdOf } from "./chain-ids.js";
import { readLocalAbi } from "./find/local-abi.js";
import { checkAddress, checkUrl } from "./flags.js";
import type { Questions } from "./questions.js";
import { signatureOf } from "./signature.js";

/** The user pressed Ctrl+C or Escape. */
export class Cancelled extends Error {}

export const inTerminal: Questions = {
  source: () => choose("Where is the ABI?", { explorer: "On a block explorer", local: "In a file" }),
  abiFile: () =>
    ask("ABI or artifact", "out/Token.sol/Token.json", (answer) => {
      const path = answer.replace(/^~(?=[/\\])/, homedir);
      readLocalAbi(path);
      return path;
    }),
  chainId: () => ask("Chain", "a name such as base, or an id", chainIdOf),
  address: () => ask("Address", "0x…", checkAddress),
  rpcUrl: () => ask("RPC URL", "none: use HyperSync", (answer) => (answer === "" ? undefined : checkUrl(answer))),
  name: (suggested) => ask("The contract's name", suggested, (answer) => answer || suggested),
  async events(all) {
    const options = all.map((event, value) => ({ value, label: signatureOf(event) }));
    const chosen = answered<number[]>(
      await multiselect({ message: "Events", options, initialValues: [...all.keys()] }),
    );
    return all.filter((_, position) => chosen.includes(position));
  },
  next: () =>
    choose("Add more?", {
      done: "No, write the project",
      address: "Another address of this contract, on any chain",
      contract: "Another contract",
    }),
};

function answered<Value>(answer: Value | symbol): Value {
  if (isCancel(answer) || typeof answer === "symbol") throw new Cancelled();
  return answer;
}

/** Asks until `read` takes the answer. */
async function ask<Value>(message: string, placeholder: string, read: (answer: string) => Value): Promise<Value> {
  function validate(answer = ""): string | undefined {
    try {
      return void read(answer.trim());
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      return error.describe().replace(/\s*\n\s*/g, " ");
    }
  }
  return read(answered<string>(await text({ message, placeholder, validate })).trim());
}

async function choose<Key extends string>(message: string, labels: Record<Key, string>): Promise<Key> {
  const options = Object.entries<string>(labels).map(([value, label]) => ({ value, label }));
  return answered(await select({ message, options })) as Key;
}
