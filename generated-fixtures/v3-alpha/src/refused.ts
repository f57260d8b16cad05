import { S } from "envio";
import { Field, indexer } from "generated";

Field.Dug.handlerWithLoader({}); // refused: 'handlerWithLoader' does not exist

Field.Dug.handler(async ({ event, context }) => {
  context.log.info(event.params.survey.depth); // refused: 'depth' does not exist
  context.log.info(context.chain.isRealtime); // refused: 'isRealtime' does not exist
  context.log.info(indexer.chains.optimism); // refused: 'optimism' does not exist
});

export const count: S.Schema<number> = S.string; // refused: is not assignable
