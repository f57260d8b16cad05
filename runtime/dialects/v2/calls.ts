import { SluiceError } from "../../model/errors.js";
import type { Chain } from "../../model/project.js";
import { type Fields, isCallback, readCallback, readOptions, readWildcard, show } from "../../model/values.js";
import {
  callTarget,
  type Conditions,
  findCall,
  forCall,
  forTransaction,
  readTransactionHandlerName,
  transactionTarget,
} from "../core/call-targets.js";
import { readFields } from "../core/field-options.js";
import { refuseRepeat, register } from "../core/registry.js";
import { type Adapter, contractRegister, handlerWithLoader, plainHandler } from "./callbacks.js";
import { checkChain } from "./on-block.js";

const CALL_OPTIONS = ["wildcard", "filters"];
const TRANSACTION_OPTIONS = ["name", "chain", "contract", "startBlock", "filters", "fields"];

function readConditions({ filters: written, startBlock, fields }: Fields, chain: Chain): Conditions {
  const filters = isCallback(written) ? written({ chainId: chain.id }) : written;
  if (filters === undefined && written !== undefined) {
    throw new SluiceError(`The "filters" function returned nothing for chain ${chain.id}.`, {
      hint: "Return {} to match all, or [] to match none.",
    });
  }
  if (startBlock === undefined || (typeof startBlock === "number" && Number.isSafeInteger(startBlock))) {
    return { filters, fromBlock: startBlock, fields: readFields(fields) };
  }
  throw new SluiceError(`"startBlock" must be a block number, not ${show(startBlock)}.`);
}

/** `<Contract>.calls.<call>` of `generated`. */
export function defineCall(contract: string, call: string): object {
  const name = `${contract}.calls.${call}`;
  const seen = new Set<string>();
  const read = (callback: unknown, kind: string): ReturnType<typeof forCall> =>
    forCall(readCallback(callback, `The ${kind} of ${name}`));

  function add(kind: string, options: Fields, adapt: Adapter): void {
    refuseRepeat(seen, name, kind);
    const wildcard = readWildcard(options.wildcard);
    register((project, chain) => {
      const found = findCall(project, contract, call);
      const target = callTarget(found, chain, { ...readConditions(options, chain), wildcard });
      return target && { ...target, ...adapt(project, found.call) };
    });
  }

  return {
    handler(handler: unknown, options?: unknown): void {
      const adapter = plainHandler(read(handler, "handler"));
      add("handler", readOptions(options, `The options of ${name}`, CALL_OPTIONS), adapter);
    },
    handlerWithLoader(written: unknown): void {
      const options = readOptions(written, `The options of ${name}`, ["loader", "handler", ...CALL_OPTIONS]);
      add("handler", options, handlerWithLoader(read(options.loader, "loader"), read(options.handler, "handler")));
    },
    contractRegister(callback: unknown, options?: unknown): void {
      const adapter = contractRegister(read(callback, "contractRegister"));
      add("contractRegister", readOptions(options, `The options of ${name}`, CALL_OPTIONS), adapter);
    },
  };
}

function addForTransactions(options: Fields, adapt: Adapter): void {
  const named = { name: readTransactionHandlerName(options.name), contract: options.contract };
  register((project, chain) => {
    if (options.chain !== undefined) checkChain(`The transaction handler ${named.name}`, options.chain, project);
    if (chain.id !== (options.chain ?? chain.id)) return undefined;
    const target = transactionTarget(named, project, chain, readConditions(options, chain));
    return target && { ...target, ...adapt(project, target.subscription.trigger) };
  });
}

/** `onTransaction` of `generated`. */
export function onTransaction(written: unknown, callback: unknown): void {
  const options = readOptions(written, "The options of onTransaction", [...TRANSACTION_OPTIONS, "loader"]);
  const handler = forTransaction(readCallback(callback, "The second argument of onTransaction"));
  if (options.loader === undefined) return addForTransactions(options, plainHandler(handler));
  const loader = forTransaction(readCallback(options.loader, '"loader" of onTransaction'));
  addForTransactions(options, handlerWithLoader(loader, handler));
}

/** `contractRegisterOnTransaction` of `generated`. */
export function contractRegisterOnTransaction(written: unknown, callback: unknown): void {
  const options = readOptions(written, "The options of contractRegisterOnTransaction", TRANSACTION_OPTIONS);
  const given = readCallback(callback, "The second argument of contractRegisterOnTransaction");
  addForTransactions(options, contractRegister(forTransaction(given)));
}
