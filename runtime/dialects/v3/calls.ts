import type { Handler } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { AnyTrigger, Chain, Project } from "../../model/project.js";
import { type Callback, type Fields, isCallback, readCallback, readOptions, readWildcard } from "../../model/values.js";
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
import { register } from "../core/registry.js";
import { handling, registering } from "./callbacks.js";
import { chainsOf } from "./chains.js";
import { contextsOf } from "./contexts.js";
import { readFromBlock } from "./options.js";

type Method = (written: unknown, callback: unknown) => void;
type Role = (callback: Callback, trigger: AnyTrigger, project: Project) => Partial<Handler>;

const handles: Role = (callback, trigger, project) => handling(callback, trigger, contextsOf(project).HandlerContext);
const registers: Role = (callback, trigger, project) =>
  registering(callback, trigger, contextsOf(project).RegisterContext);

/** Undefined where `where` turns the handler off. `key` is where it has the filters. */
function readConditions(options: Fields, key: string, project: Project, chain: Chain): Conditions | undefined {
  if (chain.source.kind !== "evm") return undefined;
  const { where: written = true } = options;
  const where = isCallback(written) ? written({ chain: Reflect.get(chainsOf(project), chain.id) }) : written;
  if (where === false) return undefined;
  if (where === undefined) {
    throw new SluiceError(`The "where" function returned nothing for chain ${chain.id}.`, {
      hint: `Return true to match every ${key}, or false to match none.`,
    });
  }
  const { [key]: filters, block } = readOptions(where === true ? {} : where, '"where"', [key, "block"]);
  return { filters, fromBlock: readFromBlock(block), fields: readFields(options.fields) };
}

function ofCalls(method: string, role: Role): Method {
  return (written, callback) => {
    const keys = ["contract", "call", "wildcard", "where", "fields"];
    const options = readOptions(written, `The options of indexer.${method}`, keys);
    const wildcard = readWildcard(options.wildcard);
    const handler = forCall(readCallback(callback, `The second argument of indexer.${method}`));
    register((project, chain) => {
      const found = findCall(project, options.contract, options.call);
      const conditions = readConditions(options, "call", project, chain);
      const target = conditions && callTarget(found, chain, { ...conditions, wildcard });
      return target && { ...role(handler, found.call, project), ...target };
    });
  };
}

function ofTransactions(method: string, role: Role): Method {
  return (written, callback) => {
    const options = readOptions(written, `The options of indexer.${method}`, ["name", "contract", "where", "fields"]);
    const named = { name: readTransactionHandlerName(options.name), contract: options.contract };
    const handler = forTransaction(readCallback(callback, `The second argument of indexer.${method}`));
    register((project, chain) => {
      const conditions = readConditions(options, "transaction", project, chain);
      const target = conditions && transactionTarget(named, project, chain, conditions);
      return target && { ...role(handler, target.subscription.trigger, project), ...target };
    });
  };
}

/** The part of `indexer` that follows calls and transactions. */
export const callMethods = {
  onCall: ofCalls("onCall", handles),
  contractRegisterOnCall: ofCalls("contractRegisterOnCall", registers),
  onTransaction: ofTransactions("onTransaction", handles),
  contractRegisterOnTransaction: ofTransactions("contractRegisterOnTransaction", registers),
};
