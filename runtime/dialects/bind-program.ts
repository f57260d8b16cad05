import { isDeepStrictEqual } from "node:util";
import type { Handler, Program } from "../engine/handler.js";
import { ErrorList, type SluiceError } from "../model/errors.js";
import type { Project } from "../model/project.js";
import type { Registration } from "./core/registry.js";
import { loadError, placeInStack } from "./loading/load-error.js";
import { loadSandbox } from "./sandbox/load-sandbox.js";

/** Binds every registration to every chain at once, so that all mistakes show before anything is indexed. */
export function bindProgram(project: Project, registrations: readonly Registration[]): Program {
  const chains = project.chains.filter(({ skip }) => !skip).map((chain) => ({ chain, handlers: [] as Handler[] }));
  const errors: SluiceError[] = [];
  const sandbox = loadSandbox(project);
  for (const { bind, origin } of registrations) {
    try {
      for (const { chain, handlers } of chains) {
        const handler = bind(project, chain);
        if (handler === undefined || handler.subscription.filters?.length === 0) continue;
        handlers.push(sandbox?.sandboxed(handler, origin) ?? handler);
      }
    } catch (error) {
      errors.push(loadError(error, placeInStack(origin, project.paths), project.paths));
    }
  }
  if (errors.length > 0) throw new ErrorList(errors);
  const byChain = new Map(chains.map(({ chain, handlers }) => [chain.id, shareSubscriptions(handlers)]));
  return { handlersFor: (chainId) => byChain.get(chainId) ?? [] };
}

/** A `register` joins a handler that asks for the same logs, so that each is decoded and counted once. */
function shareSubscriptions(all: readonly Handler[]): Handler[] {
  const handlers = all.filter(({ handle }) => handle !== undefined);
  for (const lone of all.filter(({ handle }) => handle === undefined)) {
    const position = handlers.findIndex(
      ({ register, subscription }) => register === undefined && isDeepStrictEqual(subscription, lone.subscription),
    );
    const partner = handlers[position];
    if (partner === undefined) handlers.push(lone);
    else handlers[position] = { ...partner, register: lone.register };
  }
  return handlers;
}
