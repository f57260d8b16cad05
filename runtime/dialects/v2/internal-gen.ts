// What `envio/src/Internal.gen` stands for, by `typesVersions` in package.json. It has types only.
import type { EventLog } from "./types.js";

export type genericEvent<Params, Block, Transaction> = EventLog<Params, Block, Transaction>;
export type genericLoaderArgs<Event, Context> = { readonly event: Event; readonly context: Context };
export type genericLoader<Args, Loaded> = (args: Args) => Promise<Loaded>;
export type genericContractRegisterArgs<Event, Context> = genericLoaderArgs<Event, Context>;
export type genericContractRegister<Args> = (args: Args) => void | Promise<void>;
export type genericHandlerArgs<Event, Context, Loaded = undefined> = genericLoaderArgs<Event, Context> & {
  readonly loaderReturn: Loaded;
};
export type genericHandler<Args> = (args: Args) => Promise<void>;
