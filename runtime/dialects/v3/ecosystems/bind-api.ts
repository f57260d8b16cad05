import { createRequire } from "node:module";
import type { Handler, RegisterScope, Scope } from "../../../engine/handler.js";
import { chainsOf, type EcosystemChain } from "../../../model/ecosystem.js";
import { SluiceError } from "../../../model/errors.js";
import type { Item } from "../../../model/item.js";
import { listNames } from "../../../model/names.js";
import type { Project } from "../../../model/project.js";
import { type Callback, readCallback, readOptions, show, toList } from "../../../model/values.js";
import { callWith } from "../../core/context.js";
import { currentProject, register } from "../../core/registry.js";
import { latest } from "../chains.js";
import { contextsOf } from "../contexts.js";
import type { EcosystemApi, Method } from "./ecosystem-api.js";

/** `indexer.<ecosystem>`. */
export function ecosystemApi(name: string): object {
  const ids = chainsOf(currentProject(`indexer.${name}`), name).map(({ id }) => id);
  if (ids.length === 0) {
    throw new SluiceError(`indexer.${name} needs a chain with "ecosystem: ${name}" in the config.`);
  }
  const { api } = createRequire(__filename)(`./${name}/api.js`) as { api: EcosystemApi };
  const methods = Object.entries(api.methods).map(([key, method]) => {
    const title = `indexer.${name}.${key}`;
    const call = (written: unknown, callback: unknown): void => {
      const { chains, ...options } = readOptions(written, `The options of ${title}`, [...method.options, "chains"]);
      const handler = readCallback(callback, `The second argument of ${title}`);
      const chosen = chains === undefined ? ids : toList(chains);
      for (const id of chosen.filter((one) => !ids.some((known) => known === one))) {
        const hint = listNames("They are", ids.map(String));
        throw new SluiceError(`"chains" of ${title} has ${show(id)}, which is not one of its chains.`, { hint });
      }
      register((project, { id }) => {
        const chain = chosen.includes(id) ? chainsOf(project, name).find((one) => one.id === id) : undefined;
        return chain && bind({ api, method, project, chain }, options, handler);
      });
    };
    return [key, call];
  });
  return Object.fromEntries(methods);
}

type Binding = {
  readonly api: EcosystemApi;
  readonly method: Method;
  readonly project: Project;
  readonly chain: EcosystemChain;
};

function bind(binding: Binding, options: Record<string, unknown>, callback: Callback): Handler | undefined {
  const { api, method, project, chain } = binding;
  const wanted = method.subscribe(options, { project, chain });
  if (wanted === undefined) return undefined;
  const { name, selects, contract = "", withhold } = wanted;
  const deployment = chain.contracts.find((one) => one.contract === contract);
  const subscription: Handler["subscription"] = {
    contract,
    trigger: { kind: "ecosystem", name, selects },
    wildcard: contract === "" || wanted.wildcard === true,
    ...(wanted.filters && { filters: wanted.filters }),
    fromBlock: Math.max(wanted.fromBlock ?? 0, deployment?.startBlock ?? chain.startBlock),
  };

  const { HandlerContext, RegisterContext } = contextsOf(project);
  const argumentsOf = (item: Item, context: object, scope: Scope | RegisterScope): object => {
    const { chainContext } = api;
    if (chainContext !== undefined) {
      let extended: object | undefined;
      const plain = (): object => Reflect.get(Object.getPrototypeOf(context), "chain", context);
      const get = (): object => (extended ??= Object.assign(plain(), chainContext(item, scope.reader, chain)));
      Object.defineProperty(context, "chain", { get });
    }
    return { ...method.argumentsOf(deepFreeze(item.payload)), context };
  };

  if (method.registers) {
    const run: Handler["register"] = (item, scope) => {
      const context = new RegisterContext(scope);
      return callWith(context, callback, argumentsOf(item, context, scope));
    };
    return { name, subscription, register: run };
  }
  return {
    name,
    subscription,
    transactionHashOf: method.transactionHashOf,
    preload(item, scope) {
      if (withhold?.(item.payload) !== undefined) return undefined;
      return callback(argumentsOf(item, new HandlerContext(scope), scope));
    },
    handle(item, scope) {
      const reason = withhold?.(item.payload);
      if (reason !== undefined) return scope.logger.warn(`Chain ${chain.id}: the handler of ${name} ${reason}`);
      latest.scope = scope;
      latest.blockNumber = item.blockNumber;
      const context = new HandlerContext(scope);
      return callWith(context, callback, argumentsOf(item, context, scope));
    },
  };
}

/** Items share parts, and a handler may run twice: rows must not depend on what an earlier run did to a payload. */
function deepFreeze(value: unknown): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value) && Object.isFrozen(value)) return value;
  for (const part of Object.values(value)) deepFreeze(part);
  return Object.freeze(value);
}
