import type { Handler, Scope } from "../../engine/handler.js";
import { SluiceError } from "../../model/errors.js";
import type { EvmEventPayload } from "../../model/evm.js";
import type { Item } from "../../model/item.js";
import { silentLogger } from "../../model/logger.js";
import type { Project, Trigger } from "../../model/project.js";
import { isThenable } from "../../model/values.js";
import { ENDED } from "../core/context.js";
import { disposablePayload, hasParams } from "../core/subscribe.js";
import { Attempt } from "./attempt.js";
import type { Call } from "./callback-source.js";
import { type HandlerContextClass, handlerContextOf } from "./handler-context.js";
import { loaderContextOf } from "./loader-context.js";
import { type Load, loadAll } from "./loads.js";

export type Callbacks = {
  loader?: { readonly call: Call; readonly mayRegister: boolean };
  handler?: { readonly call: Call; readonly isAsync: boolean };
};

/** What v0 does differently. */
export type Variant = {
  readonly contextOf: (project: Project) => HandlerContextClass;
  readonly paramsOf: (params: EvmEventPayload["params"], trigger: Trigger) => unknown;
};

const V1: Variant = {
  contextOf: handlerContextOf,
  paramsOf: (params, trigger) => (hasParams(trigger) ? params : undefined),
};

/** A handler that reads a random id would miss for ever. */
const MAX_ATTEMPTS = 10_000;

function flatten(item: Item, payload: EvmEventPayload, trigger: Trigger, { paramsOf }: Variant): object {
  const { params, chainId, srcAddress, logIndex, block, transaction } = payload;
  return {
    params: paramsOf(params, trigger),
    chainId,
    srcAddress,
    logIndex,
    blockNumber: block.number,
    blockTimestamp: block.timestamp,
    blockHash: block.hash,
    transactionHash: transaction.hash,
    transactionIndex: item.transactionIndex,
    txOrigin: transaction.from,
    txTo: transaction.to,
  };
}

/** Stays synchronous unless there is something to wait for. */
function after(result: unknown, next: () => unknown): unknown {
  return isThenable(result) ? result.then(next) : next();
}

type EventOf = (item: Item) => object;

type Run = (item: Item, loads: readonly Load[], scope: Scope) => unknown;

function prepareRun(
  HandlerContext: HandlerContextClass,
  flatEvent: EventOf,
  { call, isAsync }: NonNullable<Callbacks["handler"]>,
): Run {
  /** Gives the attempt once it has ended, well or by a miss. */
  function attemptOnce(item: Item, loads: readonly Load[], scope: Scope): Attempt | PromiseLike<Attempt> {
    const attempt = new Attempt(item, scope, isAsync);
    const context = new HandlerContext(attempt);
    const undo = scope.savepoint();
    const end = (): Attempt => {
      context[ENDED] = true;
      if (attempt.miss === undefined) attempt.releaseLogs();
      else undo();
      return attempt;
    };
    const fail = (error: unknown): Attempt => {
      if (end().miss === undefined) throw error;
      return attempt;
    };
    let result: unknown;
    try {
      attempt.fixLabels(loads);
      result = call(flatEvent(item), context);
    } catch (error) {
      return fail(error);
    }
    return isThenable(result) ? result.then(end, fail) : end();
  }

  async function retry(first: Attempt | PromiseLike<Attempt>, again: () => typeof first): Promise<void> {
    let { miss } = await first;
    for (let attempts = 1; miss !== undefined; attempts++) {
      if (attempts === MAX_ATTEMPTS) {
        throw new SluiceError(`The handler read ${MAX_ATTEMPTS} rows, one by one, that its loader had not loaded.`, {
          hint: "Load them in the loader, or use handlerAsync.",
        });
      }
      await miss.access.get(miss.id);
      ({ miss } = await again());
    }
  }

  return (item, loads, scope) => {
    const first = attemptOnce(item, loads, scope);
    if (first instanceof Attempt && first.miss === undefined) return undefined;
    return retry(first, () => attemptOnce(item, loads, scope));
  };
}

/** Turns an event's loader and handler into the engine's callbacks. */
export function adapt(
  project: Project,
  trigger: Trigger,
  { loader, handler }: Callbacks,
  variant = V1,
): Omit<Handler, "name" | "subscription"> {
  const copyOf = disposablePayload(trigger);
  const flatEvent: EventOf = (item) => flatten(item, copyOf(item), trigger, variant);
  const run = handler && prepareRun(variant.contextOf(project), flatEvent, handler);
  if (loader === undefined) return { handle: run && ((item, scope) => run(item, [], scope)) };

  const LoaderContext = loaderContextOf(project);
  const load = (item: Item, loads: Load[], scope: Scope): unknown =>
    after(loader.call(flatEvent(item), new LoaderContext({ logger: scope.logger, loads })), () =>
      loadAll(loads, scope),
    );

  const register: Handler["register"] = (item, scope) => {
    const addContract = (contract: string, address: string): void => scope.addContract(contract, address);
    // The loader's logs appear once, when it runs before its handler.
    return loader.call(flatEvent(item), new LoaderContext({ logger: silentLogger, addContract }));
  };

  return {
    register: loader.mayRegister ? register : undefined,
    preload: run && ((item, scope) => load(item, [], scope)),
    handle(item, scope) {
      const loads: Load[] = [];
      return after(load(item, loads, scope), () => run?.(item, loads, scope));
    },
  };
}
