import { SluiceError } from "../../model/errors.js";
import type { Item } from "../../model/item.js";
import type { Logger } from "../../model/logger.js";
import type { Source } from "../../sources/source.js";
import type { Registration } from "../../store/store.js";
import { handlerError } from "../handler-error.js";
import type { Handler, RegisterScope } from "../handler.js";
import type { AddressBook } from "./address-book.js";

export type RegistrarOptions = {
  readonly chainId: number;
  /** By subscription id. */
  readonly handlers: readonly Handler[];
  readonly source: Source;
  readonly book: AddressBook;
  readonly logger: Logger;
  readonly root: string;
};

/** Runs the registrations of a page's items side by side, since none can see another's result. */
export function registrar(options: RegistrarOptions): (items: readonly Item[]) => Promise<Registration[]> {
  const { chainId, handlers, source, book, logger, root } = options;
  if (handlers.every((handler) => handler.register === undefined)) return async () => [];

  function scopeFor({ blockNumber }: Item, found: Registration[]): RegisterScope {
    return {
      chainId,
      logger,
      reader: source.reader,
      addContract(contract, address) {
        if (!book.hasContract(contract)) {
          throw new SluiceError(`The contract ${contract} is not listed on chain ${chainId}.`, {
            hint: `Add "- name: ${contract}", with no address, to that chain's contracts in the config.`,
          });
        }
        found.push({ contract, address: source.canonicalAddress(address), blockNumber });
      },
    };
  }

  return async (items) => {
    const found: Registration[] = [];
    const pending: Promise<unknown>[] = [];
    for (const item of items) {
      const handler = handlers[item.subscription.id];
      if (handler?.register === undefined) continue;
      const fail = (error: unknown): Promise<never> =>
        Promise.reject(handlerError(error, handler.name, chainId, item, root));
      try {
        const result = handler.register(item, scopeFor(item, found));
        if (result !== undefined) pending.push(Promise.resolve(result).catch(fail));
      } catch (error) {
        pending.push(fail(error));
        break;
      }
    }
    await Promise.all(pending);
    return found;
  };
}
