import { bySpelling, capitalize } from "../../model/names.js";
import { readCallback } from "../../model/values.js";
import { refuseRepeat, register } from "../core/registry.js";
import { findTarget } from "../core/subscribe.js";
import { mayRegister, toCall } from "./callback-source.js";
import { adapt, type Callbacks, type Variant } from "./callbacks.js";

export * as Ethers from "./ethers.js";
export * from "./types.js";

export type Style = "object" | "positional";

type Methods = { readonly [Method in "loader" | "handler" | "handlerAsync"]: (callback: unknown) => void };

/** An event's methods for callers of either style. Its loader and its handler make one registration. */
export function defineEvent(contract: string, event: string, variant?: Variant): (style: Style) => Methods {
  const name = `${contract}.${event}`;
  const seen = new Set<string>();
  const callbacks: Callbacks = {};

  function add(kind: keyof Callbacks): void {
    refuseRepeat(seen, name, kind);
    const isFirst = seen.size === 1;
    register((project, chain) => {
      const target = isFirst ? findTarget(project, chain, contract, event) : undefined;
      return target && { ...target, ...adapt(project, target.subscription.trigger, callbacks, variant) };
    });
  }

  return (style) => {
    const setHandler = (isAsync: boolean) => (written: unknown) => {
      const callback = readCallback(written, `The handler of ${name}`);
      add("handler");
      callbacks.handler = { call: toCall(callback, style === "positional"), isAsync };
    };
    return {
      loader(written) {
        const callback = readCallback(written, `The loader of ${name}`);
        add("loader");
        callbacks.loader = { call: toCall(callback, style === "positional"), mayRegister: mayRegister(callback) };
      },
      handler: setHandler(false),
      handlerAsync: setHandler(true),
    };
  };
}

/** A contract's events: `dotted` is `CContract`, and `flat` holds what is exported as `CContract_E_loader`. */
export function defineContract(
  contract: string,
  events: readonly string[],
  dottedStyle: Style,
): { dotted: object; flat: object } {
  const defined = events.map((event) => ({ event, methods: defineEvent(contract, event) }));
  const inStyle = (style: Style): object => {
    const named = defined.map(({ event, methods }): [string, Methods] => [event, methods(style)]);
    return Object.fromEntries(bySpelling(named, capitalize));
  };
  return { dotted: inStyle(dottedStyle), flat: inStyle("object") };
}
