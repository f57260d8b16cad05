import { type Logger, S } from "envio";
import { Field, indexer, onBlock, Well } from "generated";
import type { Block_t, Entities_Well_t, handlerContext } from "generated/src/Indexer.gen.js";
import type { ChainId } from "generated/src/Types.js";

const home: ChainId = indexer.chains.base.id;

export const hex: S.Schema<`0x${string}`, string> = S.string;

const print = (message: string): void => void message;
export const quiet: Logger = { debug: print, info: print, warn: print, error: print };

function store(context: handlerContext, block: Block_t, well: Entities_Well_t): void {
  if (context.chain.isLive || block.number > indexer.chains[home].startBlock) context.Well.set(well);
}

Field.Dug.contractRegister(({ event, context }) => context.addWell(event.params.well));

Field.Dug.handler(async ({ event, context }) => {
  event.params.layers.sort();
  const [depth] = event.params.survey;
  store(context, event.block, { id: event.params.well, owner: event.params.owner, depth });
});

Well.Drawn.handler(
  async ({ event, context }) => {
    const wells: Well[] = await context.Well.getWhere({ owner: { _eq: event.params.by } });
    context.log.info(`${wells.length} wells`);
  },
  { wildcard: true, eventFilters: ({ chainId, addresses }) => chainId === home && { by: addresses } },
);

onBlock({ name: "survey", chain: home }, async ({ context }) => {
  const wells = await context.Well.getWhere({ owner: { _eq: "nobody" } });
  context.log.info(`${wells.length} wells on chain ${context.chain.id}`);
});
