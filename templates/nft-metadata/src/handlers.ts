import { tokenMetadata } from "envio";
import { Collection } from "generated";

const BASE_URI = "ipfs://QmeSjSinHpPnmXmspMjwiXyN6zS4E9zccariGR3jxcaWtq/";

Collection.Transfer.handlerWithLoader({
  // The loaders of a whole batch run side by side. Each document is fetched once, and then comes from the cache.
  loader: ({ event, context }) => context.effect(tokenMetadata, BASE_URI + event.params.tokenId),

  handler: async ({ event, context, loaderReturn: { data, reason } }) => {
    context.Nft.set({
      id: event.params.tokenId.toString(),
      owner: event.params.to,
      image: data?.image,
      attributes: data?.attributes,
      problem: reason,
    });
  },
});
