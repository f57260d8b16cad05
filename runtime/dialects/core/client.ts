import { SluiceError } from "../../model/errors.js";
import type { Logger } from "../../model/logger.js";
import type { ClientSource } from "../../sources/evm/with-contents.js";
import { type Context, defineGetter, ITEM, scopeOf } from "./context.js";

function isClientSource(reader: unknown): reader is ClientSource {
  return typeof reader === "object" && reader !== null && "clientAt" in reader;
}

/** Adds `context.client`. It comes after the entities, so that one of that name keeps its place. */
export function defineClient(prototype: Context<{ readonly logger: Logger; readonly reader?: unknown }>): void {
  defineGetter(prototype, "client", function () {
    const [{ reader }, item] = [scopeOf(this), this[ITEM]];
    if (item !== undefined && isClientSource(reader)) return reader.clientAt(item);
    return new Proxy({}, { get: (_, key) => (typeof key === "string" && key !== "then" ? refuse : undefined) });
  });
}

/** Only an action fails, not the getter: code that prints or copies a context reads all its members. */
function refuse(): never {
  throw new SluiceError("context.client reads EVM chains only.", { hint: "Other chains are read by context.chain." });
}
