import { messageOf, SluiceError } from "../../model/errors.js";
import { type Callback, isFields, readCallback, readOptions, toList } from "../../model/values.js";
import type { Client } from "../../sources/evm/client/types.js";
import type { ClientSource } from "../../sources/evm/with-contents.js";

const ACTIONS: readonly Exclude<keyof Client, "multicall">[] = [
  "readContract",
  "call",
  "getBalance",
  "getTransactionCount",
  "getCode",
  "getStorageAt",
  "getBlock",
  "getTransaction",
  "getTransactionReceipt",
];

/** The reader of a simulated chain: `context.client` asks the functions that the test gave as `client`. */
export function stubbedReader(written: unknown): ClientSource {
  const given = Object.entries(readOptions(written, '"client"', ACTIONS));
  const stubs = new Map(given.map(([action, stub]) => [action, readCallback(stub, `"client.${action}"`)]));

  async function answer(action: string, parameters: unknown, number: number): Promise<unknown> {
    const stub = stubs.get(action);
    if (stub === undefined) {
      throw new SluiceError(`context.client.${action} has no chain to read: its events are simulated.`, {
        hint: `Give its answers beside them: client: { ${action}: (parameters, block) => ... }.`,
      });
    }
    if (action !== "readContract" && action !== "call") return stub(parameters, { number });
    try {
      return { status: "success", result: await stub(parameters, { number }) };
    } catch (error) {
      const reason = messageOf(error);
      const message = `The call reverted: ${reason}`;
      return {
        status: "failure",
        error: { kind: "reverted", message, data: "0x", errorName: "Error", args: [reason] },
      };
    }
  }

  return {
    clientAt({ blockNumber }) {
      const bind = (action: string): Callback => {
        return (parameters) => answer(action, parameters, blockNumber);
      };
      const multicall: Callback = (parameters) =>
        Promise.all(toList(isFields(parameters) ? parameters.contracts : []).map(bind("readContract")));
      return { ...Object.fromEntries(ACTIONS.map((action) => [action, bind(action)])), multicall };
    },
  };
}
