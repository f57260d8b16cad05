Handlers.MyContract.ValueChanged.handler(async ({event, context}) => {
  let place = [event.chainId, event.block.number, event.logIndex]
  context.change.set({
    id: place->Js.Array2.joinWith("-"),
    author: event.params.author->Address.toString,
    value: event.params.value,
  })
})
