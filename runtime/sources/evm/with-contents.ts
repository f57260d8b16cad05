import { createRequire } from "node:module";
import { SluiceError } from "../../model/errors.js";
import type { EvmContentTrigger } from "../../model/evm-calls.js";
import type { Item } from "../../model/item.js";
import type { Trigger } from "../../model/project.js";
import type { Selected, Source, SourceTools } from "../source.js";
import { StateReads } from "../state-reads.js";
import type * as client from "./client/create-client.js";
import type * as reads from "./client/fetch-reads.js";
import type * as contents from "./contents/content-reader.js";
import type { Codec } from "./event-decoder.js";
import type { NodeAccess } from "./read-context.js";

export type ContentOptions = SourceTools & {
  readonly chainId: number;
  readonly codec: Codec;
  readonly addressFormat: "checksum" | "lowercase";
};

/** An EVM source's `reader`. */
export type ClientSource = { clientAt(item: Item): object };

type Either = Selected<Trigger | EvmContentTrigger>;

const load = (path: string): unknown => createRequire(__filename)(path);
const isEvent = (selected: Either): selected is Selected => selected.subscription.trigger.kind === "evm-event";
const isContent = (selected: Either): selected is Selected<EvmContentTrigger> => !isEvent(selected);

/**
 * Adds to a source of events what needs a node: transactions, calls, blocks' fields and reads of the state. Each part
 * is loaded when it is first used, so a project of events alone pays for none.
 */
export function withContents(
  events: Source,
  node: NodeAccess | undefined,
  options: ContentOptions,
): Source<Trigger | EvmContentTrigger> {
  let reader: contents.ContentReader | undefined;
  let fetcher: reads.ReadFetcher | undefined;
  let clients: typeof client | undefined;

  function nodeFor(need: string): NodeAccess {
    if (node !== undefined) return node;
    throw new SluiceError(`Chain ${options.chainId} has only HyperSync, and ${need} an RPC endpoint.`, {
      hint: `Set ENVIO_RPC_URL_${options.chainId}, or give the chain an "rpc" in the config.`,
    });
  }

  const stateReads = new StateReads<reads.Query, unknown>({
    clock: options.clock,
    async fetch(asked, signal) {
      fetcher ??= new (load("./client/fetch-reads.js") as typeof reads).ReadFetcher(nodeFor("context.client needs"));
      return fetcher.fetch(asked, signal);
    },
  });

  return {
    connect: (signal) => events.connect(signal),
    nextHead: (known, signal) => events.nextHead(known, signal),
    blocks: (numbers, signal) => events.blocks(numbers, signal),
    canonicalAddress: (address) => events.canonicalAddress(address),
    close: () => events.close(),
    stateReads,
    reader: {
      clientAt(item) {
        clients ??= load("./client/create-client.js") as typeof client;
        return clients.createClient(stateReads, item, options.addressFormat);
      },
    } satisfies ClientSource,

    async read(request, signal) {
      const ofEvents = { ...request, selection: request.selection.filter(isEvent) };
      if (ofEvents.selection.length === request.selection.length) return events.read(ofEvents, signal);
      reader ??= new (load("./contents/content-reader.js") as typeof contents).ContentReader(
        nodeFor("handlers of transactions, calls and blocks' fields need"),
        options,
      );
      const ofContents = { ...request, selection: request.selection.filter(isContent) };
      const page = await events.read({ ...ofEvents, toBlock: reader.lastBlockFor(ofContents) }, signal);
      return page.kind === "moved" ? page : reader.addTo(page, ofContents, signal);
    },

    pace: (fromBlock) => reader?.slow(events.pace(fromBlock), fromBlock) ?? events.pace(fromBlock),

    status() {
      const status = events.status();
      if (reader === undefined && fetcher === undefined) return status;
      return {
        ...status,
        waitingFor: status.waitingFor ?? node?.status().waitingFor,
        undecodable: status.undecodable + (reader?.undecodable.count ?? 0),
      };
    },
  };
}
