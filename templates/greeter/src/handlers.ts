import { Greeter } from "generated";

Greeter.NewGreeting.handlerWithLoader({
  // The loaders of a whole batch of events share one database query.
  loader: ({ event, context }) => context.User.get(`${event.chainId}-${event.params.user}`),

  // Handlers run one by one in chain order, and `loaderReturn` includes every earlier write.
  handler: async ({ event, context, loaderReturn: user }) => {
    const userId = `${event.chainId}-${event.params.user}`;
    context.User.set({
      id: userId,
      chainId: event.chainId,
      address: event.params.user,
      latestGreeting: event.params.greeting,
      numberOfGreetings: (user?.numberOfGreetings ?? 0) + 1,
    });
    context.Greeting.set({
      id: `${event.chainId}-${event.block.number}-${event.logIndex}`,
      user_id: userId,
      text: event.params.greeting,
      timestamp: new Date(event.block.timestamp * 1000),
    });
  },
});

Greeter.ClearGreeting.handlerWithLoader({
  loader: ({ event, context }) => context.User.get(`${event.chainId}-${event.params.user}`),

  handler: async ({ context, loaderReturn: user }) => {
    if (user !== undefined) context.User.set({ ...user, latestGreeting: undefined });
  },
});
