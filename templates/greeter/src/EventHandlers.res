let userId = (chainId, user) => `${chainId->Belt.Int.toString}-${user->Address.toString}`

Handlers.Greeter.NewGreeting.handlerWithLoader({
  // The loaders of a whole batch of events share one database query.
  loader: ({event, context}) => context.user.get(userId(event.chainId, event.params.user)),
  // Handlers run one by one in chain order, and `loaderReturn` includes every earlier write.
  handler: async ({event, context, loaderReturn: user}) => {
    let id = userId(event.chainId, event.params.user)
    context.user.set({
      id,
      chainId: event.chainId,
      address: event.params.user->Address.toString,
      latestGreeting: Some(event.params.greeting),
      numberOfGreetings: user->Belt.Option.mapWithDefault(0, user => user.numberOfGreetings) + 1,
    })
    context.greeting.set({
      id: [event.chainId, event.block.number, event.logIndex]->Js.Array2.joinWith("-"),
      user_id: id,
      text: event.params.greeting,
      timestamp: Js.Date.fromFloat(event.block.timestamp->Belt.Int.toFloat *. 1000.),
    })
  },
})

Handlers.Greeter.ClearGreeting.handlerWithLoader({
  loader: ({event, context}) => context.user.get(userId(event.chainId, event.params.user)),
  handler: async ({context, loaderReturn: user}) =>
    user->Belt.Option.forEach(user => context.user.set({...user, latestGreeting: None})),
})
