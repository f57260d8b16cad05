import { MyContract } from "generated";

MyContract.ValueChanged.handler(async ({ event, context }) => {
  context.Change.set({
    id: `${event.chainId}-${event.block.number}-${event.logIndex}`,
    author: event.params.author,
    value: event.params.value,
  });
});
